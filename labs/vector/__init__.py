"""The only code that touches LLVM or asks about the CPU. docs/vectors.md describes it."""
