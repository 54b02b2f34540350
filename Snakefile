# The workflow is in workflow/Snakefile. Rules of your own may follow this line.
workflow.include("workflow/Snakefile", overwrite_default_target=True)
