// glibc 2.35 gave hypot a new symbol version, which alone would keep the module from loading on
// RHEL 9. The linker sends the calls here, and this takes the older version of the same function.

#if defined(__x86_64__) && defined(__GLIBC__)
__asm__(".symver sextant_hypot, hypot@GLIBC_2.2.5");
#else
#define sextant_hypot __real_hypot
#endif

extern "C" double sextant_hypot(double x, double y);

// NOLINTNEXTLINE(readability-identifier-naming): the linker dictates the name.
extern "C" double __wrap_hypot(double x, double y) {
  return sextant_hypot(x, y);
}
