"""The `qspcap` command. The library is imported inside commands, so that help is instant."""
