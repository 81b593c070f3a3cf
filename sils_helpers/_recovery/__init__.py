"""Does the exact-sparsity SDP have the lift of x as its only optimum?"""
