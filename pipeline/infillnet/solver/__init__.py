"""The nonlinear analysis of plane frames under rigid floors. Arrays in, arrays out, in N and mm.

`frames` says what goes in and out, and `push` is the way in. From the bottom up, the rest is: `linear`, `materials`,
`members`, the `model` that they make up, `assembly`, `newton`, `control` and `stepping`. `kernels`, `simd` and `powers`
only make them fast.
"""
