"""The nonlinear analysis of plane frames under rigid floors. Arrays in, arrays out, in N and mm.

`frames` says what goes in, and `push` is the way in. From the bottom up, the rest is: `materials`, `members`,
`assembly`, `linear`, `newton` and `stepping`, which all work on a `model`.
"""
