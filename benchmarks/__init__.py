"""docs/performance.md gives the results, and says how they are taken."""
