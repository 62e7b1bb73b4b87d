# rattler-build reads this beside the recipe. The package runs on RHEL 8 and all that is newer.
c_stdlib: [sysroot]
c_stdlib_version: ["2.28"]
# It is built once for each of these. The very newest Python has no SciPy yet.
python: ["3.13"]
