"""Error models, and the sampling of faults (the paper's §3.3).

A *slot* is one qubit of one gate, and a *fault* is an error that occurs at one slot. A *trial* is
one draw of faults for a whole circuit, and a *placement* is all the trials drawn for it.

What the noise is:
    channels, and hardware, native_gates and idling for what a real machine adds
    coupling for its connections, and exposure for where those errors fall
How it is written in a file:
    read, read_hardware and spelling
What it does to each gate, in the form that the engines take:
    operations, which takes its matrices from matrices, and for a folded circuit from frames
Where faults are placed (§3.3.1):
    locations lists where they can occur, weights says how likely each number of them is,
    strata divides up the possibilities and draws from each, and trials shares out the trials.
    sharing lets several Pauli channels use the same trials.
"""
