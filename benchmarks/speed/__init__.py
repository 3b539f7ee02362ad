"""The core's cycles, instructions and bytes on simulated processors, beside two baselines."""
