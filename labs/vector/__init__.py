"""The only code that touches LLVM or asks about the CPU. docs/contributing/vectors.md describes it."""
