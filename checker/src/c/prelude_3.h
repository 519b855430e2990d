#ifndef CORTADO_PRELUDE_3
#define CORTADO_PRELUDE_3
/* ISO C divides complex numbers with these. Under -ffast-math the operator takes a shorter way, whatever the pragmas say. */
#if defined(__cplusplus)
extern "C" {
#endif
__extension__ double _Complex __divdc3(double, double, double, double);
__extension__ float _Complex __divsc3(float, float, float, float);
#if defined(__cplusplus)
}
#endif
#define CORTADO_QUOTIENT __divdc3
#define CORTADO_QUOTIENTF __divsc3
#if defined(__clang__) && !defined(__x86_64__)
#if defined(__aarch64__) && (__clang_major__ >= 16 || (defined(__apple_build_version__) && __clang_major__ >= 15))
#undef CORTADO_STRICT
#define CORTADO_STRICT _Pragma("float_control(precise, on)") CORTADO_ZERO
#elif defined(__FAST_MATH__) || defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
/* Here no pragma undoes -ffast-math. A kernel that must keep its roundings stops the build. */
#undef CORTADO_ROUNDED
#define CORTADO_ROUNDED(cortado_a) __extension__({ _Static_assert(0, \
  "cortado: this clang cannot keep the kernel's roundings under fast math; add -fno-fast-math, or use clang 16"); cortado_a; })
#elif __has_attribute(error)
/* No macro tells of -freciprocal-math, but under it a quotient is known to equal a product. */
void cortado_reciprocals(void) __attribute__((error(
  "cortado: this clang cannot keep the kernel's divisions under -freciprocal-math; add -fno-fast-math, or use clang 16")));
#undef CORTADO_ROUNDED
#define CORTADO_ROUNDED(cortado_a) __extension__({ \
  if (__builtin_constant_p(__builtin_bit_cast(int, cortado_zero / 10.0f) == __builtin_bit_cast(int, cortado_zero * 0.1f))) \
    cortado_reciprocals(); \
  (cortado_a) + cortado_zero; })
#endif
#endif
#endif
