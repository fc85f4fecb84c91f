"""The nonlinear analysis of plane frames under rigid floors. Arrays in, arrays out, in N and mm.

`frames` and `shaking` say what goes in and out, and `push` and `shake` are the ways in. From the bottom up, the rest
is: `linear`, `materials`, `members`, the `model` that they make up, `inertia`, `assembly`, `newton` and `states`. A
push then has `control` and `stepping`, and a time history `modes`, `extremes` and `newmark`. `kernels`, `simd` and
`powers` only make them fast.
"""
