/* An absorbing layer. Format 2 reads its complex quotient as a formula, and format 3 as a call. */
#include <complex.h>

#ifndef CORTADO_PRELUDE_2
#define CORTADO_PRELUDE_2
#define CORTADO_PRELUDE_1
#undef CORTADO_PORTABLE
typedef double cortado_d2 __attribute__((vector_size(16), aligned(8), may_alias));
typedef double cortado_d4 __attribute__((vector_size(32), aligned(8), may_alias));
typedef double cortado_d8 __attribute__((vector_size(64), aligned(8), may_alias));
typedef float cortado_f2 __attribute__((vector_size(8), aligned(4), may_alias));
typedef float cortado_f4 __attribute__((vector_size(16), aligned(4), may_alias));
typedef float cortado_f8 __attribute__((vector_size(32), aligned(4), may_alias));
typedef float cortado_f16 __attribute__((vector_size(64), aligned(4), may_alias));
/* Adding -0 changes no value. The compiler cannot see that, so it must round a product here and not fuse it. */
static const volatile float cortado_hidden_zero __attribute__((unused)) = -0.0f;
#define CORTADO_ROUNDED(cortado_a) ((cortado_a) + cortado_zero)
#define CORTADO_ZERO const float cortado_zero __attribute__((unused)) = cortado_hidden_zero
#if defined(__clang__) && defined(__x86_64__)
#define CORTADO_STRICT _Pragma("float_control(precise, on)") CORTADO_ZERO
#elif defined(__clang__)
#define CORTADO_STRICT _Pragma("clang fp reassociate(off)") CORTADO_ZERO
#else
#define CORTADO_STRICT CORTADO_ZERO
#endif
#if defined(__clang__)
#define CORTADO_HELPER __attribute__((unused, noinline))
#define CORTADO_TUNE
#define CORTADO_SHUFFLE(cortado_a, cortado_b, ...) __builtin_shufflevector(cortado_a, cortado_b, __VA_ARGS__)
#else
#define CORTADO_HELPER __attribute__((unused, noipa, \
  optimize("O2", "no-fast-math", "no-math-errno", "no-unsafe-math-optimizations", "no-finite-math-only", \
    "fp-contract=fast", "no-tree-vectorize", "no-tree-pre", "no-delete-null-pointer-checks")))
#define CORTADO_TUNE ",ieee-fp,tune=skylake-avx512"
#if defined(__cplusplus)
#define CORTADO_SHUFFLE(cortado_a, cortado_b, ...) \
  __builtin_shuffle(cortado_a, cortado_b, (__typeof__(cortado_a < cortado_b)){__VA_ARGS__})
#else
#define CORTADO_SHUFFLE(cortado_a, cortado_b, ...) \
  __builtin_shuffle(cortado_a, cortado_b, (__typeof__(__builtin_choose_expr(sizeof(cortado_a[0]) == 8, 0LL, 0)) \
    __attribute__((vector_size(sizeof(cortado_a))))){__VA_ARGS__})
#endif
#endif
#if defined(__x86_64__) && !defined(__clang__)
#define CORTADO_PORTABLE CORTADO_HELPER __attribute__((target("ieee-fp")))
#else
#define CORTADO_PORTABLE CORTADO_HELPER
#endif
#if defined(__x86_64__)
#define CORTADO_AVX512 CORTADO_HELPER __attribute__((target("avx512f,avx2,fma" CORTADO_TUNE)))
#define CORTADO_AVX2 CORTADO_HELPER __attribute__((target("avx2,fma" CORTADO_TUNE)))
#else
#define CORTADO_AVX512 CORTADO_PORTABLE
#define CORTADO_AVX2 CORTADO_PORTABLE
#endif
#if defined(__x86_64__) && defined(__AVX2__) && defined(__FMA__)
#define CORTADO_HAS_AVX2 1
#elif defined(__x86_64__)
#define CORTADO_HAS_AVX2 (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
#else
#define CORTADO_HAS_AVX2 0
#endif
#if defined(__x86_64__) && defined(__AVX512F__)
#define CORTADO_HAS_AVX512 CORTADO_HAS_AVX2
#elif defined(__x86_64__)
#define CORTADO_HAS_AVX512 (__builtin_cpu_supports("avx512f") && CORTADO_HAS_AVX2)
#else
#define CORTADO_HAS_AVX512 0
#endif
#define CORTADO_NEON CORTADO_PORTABLE
#if defined(__aarch64__)
#define CORTADO_HAS_NEON 1
#else
#define CORTADO_HAS_NEON 0
#endif
#if defined(__cplusplus)
#define CORTADO_CMPLX(cortado_a, cortado_b) (__extension__(double _Complex){(double)(cortado_a), (double)(cortado_b)})
#define CORTADO_CMPLXF(cortado_a, cortado_b) (__extension__(float _Complex){(float)(cortado_a), (float)(cortado_b)})
#else
#define CORTADO_CMPLX(cortado_a, cortado_b) __builtin_complex((double)(cortado_a), (double)(cortado_b))
#define CORTADO_CMPLXF(cortado_a, cortado_b) __builtin_complex((float)(cortado_a), (float)(cortado_b))
#endif
/* Functions of whole vectors. Define CORTADO_SCALAR_CALLS to link without glibc's libmvec, which -lm brings. */
#define CORTADO_ONE(cortado_a, cortado_b) (cortado_a)
#define CORTADO_TWO(cortado_a, cortado_b) (cortado_a, cortado_b)
#define CORTADO_PIECES(cortado_t, cortado_p, cortado_call, cortado_a, cortado_b) __extension__({ \
  cortado_t cortado_xs = (cortado_a), cortado_ys = (cortado_b); \
  cortado_p *const cortado_x = (cortado_p *)&cortado_xs, *const cortado_y = (cortado_p *)&cortado_ys; \
  _Pragma("GCC unroll 4") for (unsigned cortado_i = 0; cortado_i != sizeof cortado_xs / (sizeof *cortado_y); ++cortado_i) \
    cortado_x[cortado_i] = cortado_call; \
  cortado_xs; })
#define CORTADO_APPLY(cortado_n, cortado_f) CORTADO_JOINED(cortado_f, cortado_n(cortado_x[cortado_i], cortado_y[cortado_i]))
#define CORTADO_JOINED(cortado_f, cortado_operands) cortado_f cortado_operands
#define CORTADO_BY_LANES(cortado_n, cortado_t, cortado_p, cortado_s, cortado_f, cortado_v, ...) \
  CORTADO_PIECES(cortado_t, cortado_s, CORTADO_APPLY(cortado_n, cortado_f), __VA_ARGS__)
#define CORTADO_LIBMVEC(cortado_n, cortado_t, cortado_p, cortado_s, cortado_f, cortado_v, ...) __extension__({ \
  extern cortado_p cortado##cortado_v cortado_n(cortado_p, cortado_p) __asm__(#cortado_v) __attribute__((const)); \
  CORTADO_PIECES(cortado_t, cortado_p, CORTADO_APPLY(cortado_n, cortado##cortado_v), __VA_ARGS__); })
#if defined(__x86_64__) && !defined(__clang__)
#define CORTADO_X86(cortado_n, cortado_t, cortado_p, cortado_s, cortado_f, cortado_v, ...) \
  CORTADO_PIECES(cortado_t, cortado_p, CORTADO_APPLY(cortado_n, cortado_v), __VA_ARGS__)
#else
#define CORTADO_X86 CORTADO_BY_LANES
#endif
/* Clang passes a wide vector in a register only if the whole file is compiled for it. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__UCLIBC__) && !defined(CORTADO_SCALAR_CALLS) && \
  (!defined(__clang__) || defined(__AVX2__))
#define CORTADO_GLIBC (100 * __GLIBC__ + __GLIBC_MINOR__)
#else
#define CORTADO_GLIBC 0
#endif
#if CORTADO_GLIBC >= 222
#define CORTADO_GLIBC_22 CORTADO_LIBMVEC
#else
#define CORTADO_GLIBC_22 CORTADO_BY_LANES
#endif
#if CORTADO_GLIBC >= 235
#define CORTADO_GLIBC_35 CORTADO_LIBMVEC
#else
#define CORTADO_GLIBC_35 CORTADO_BY_LANES
#endif
#define CORTADO_CALL_1(cortado_way, cortado_t, cortado_p, cortado_s, cortado_f, cortado_v, cortado_a) \
  cortado_way(CORTADO_ONE, cortado_t, cortado_p, cortado_s, cortado_f, cortado_v, cortado_a, cortado_a)
#define CORTADO_CALL_2(cortado_way, ...) cortado_way(CORTADO_TWO, __VA_ARGS__)
#define CORTADO_SQUARE(cortado_t, cortado_a) ((cortado_a) * (cortado_a))
#define CORTADO_POWER(cortado_t, cortado_a, cortado_n) __extension__({ \
  const int cortado_i = (int)((cortado_n) < 0 ? -(cortado_n) : (cortado_n)); \
  cortado_t cortado_x = (cortado_a), cortado_y = (cortado_t){0} + 1; \
  if ((cortado_n) < 0) cortado_x = 1 / cortado_x; \
  if (cortado_i & 1) cortado_y *= cortado_x; \
  cortado_x *= cortado_x; \
  if (cortado_i & 2) cortado_y *= cortado_x; \
  cortado_x *= cortado_x; \
  if (cortado_i & 4) cortado_y *= cortado_x; \
  if (cortado_i & 8) cortado_y *= cortado_x * cortado_x; \
  cortado_y; })
/* Adding 0 turns -0 into +0, as pow does. */
#define CORTADO_ROOT_POWER(cortado_way, cortado_t, cortado_p, cortado_s, cortado_f, cortado_v, cortado_a, cortado_n) \
  __extension__({ cortado_t cortado_base = (cortado_a) + 0, \
    cortado_root = CORTADO_CALL_1(cortado_way, cortado_t, cortado_p, cortado_s, cortado_f, cortado_v, cortado_base); \
  if ((cortado_n) < 0) cortado_root = 1 / cortado_root; \
  CORTADO_POWER(cortado_t, cortado_base, cortado_n) * cortado_root; })
#define CORTADO_SHARED_POWER(cortado_way, cortado_t, cortado_p, cortado_s, cortado_f, cortado_v, cortado_a, cortado_b, \
  cortado_n, cortado_exponent) (CORTADO_POWER(cortado_t, (cortado_a) + 0, cortado_n) * \
  CORTADO_CALL_2(cortado_way, cortado_t, cortado_p, cortado_s, cortado_f, cortado_v, cortado_a, (cortado_t){0} + (cortado_b)))
#define CORTADO_BITS(cortado_t, cortado_a) ((__typeof__((cortado_t){0} < (cortado_t){0}))(cortado_a))
#define CORTADO_BLEND(cortado_t, cortado_mask, cortado_a, cortado_b) \
  ((cortado_t)(((cortado_mask) & CORTADO_BITS(cortado_t, cortado_a)) | (~(cortado_mask) & CORTADO_BITS(cortado_t, cortado_b))))
#define CORTADO_TRUTH(cortado_t, cortado_mask) ((cortado_t)((cortado_mask) & CORTADO_BITS(cortado_t, (cortado_t){0} + 1)))
#define CORTADO_TEST(cortado_op, cortado_t, cortado_a, cortado_b) CORTADO_TRUTH(cortado_t, (cortado_a) cortado_op (cortado_b))
#define CORTADO_NOT(cortado_t, cortado_a) CORTADO_TRUTH(cortado_t, (cortado_a) == 0)
#define CORTADO_JOIN(cortado_op, cortado_t, cortado_a, cortado_b) \
  CORTADO_TRUTH(cortado_t, ((cortado_a) != 0) cortado_op ((cortado_b) != 0))
#define CORTADO_SELECT(cortado_t, cortado_c, cortado_a, cortado_b) CORTADO_BLEND(cortado_t, (cortado_c) != 0, cortado_a, cortado_b)
#define CORTADO_SIGN(cortado_t) (CORTADO_BITS(cortado_t, (cortado_t){0} + 1) ^ CORTADO_BITS(cortado_t, (cortado_t){0} - 1))
#define CORTADO_ABSOLUTE(cortado_t, cortado_a) ((cortado_t)(CORTADO_BITS(cortado_t, cortado_a) & ~CORTADO_SIGN(cortado_t)))
#define CORTADO_EXTREME(cortado_op, cortado_t, cortado_a, cortado_b) \
  CORTADO_BLEND(cortado_t, ((cortado_a) cortado_op (cortado_b)) | ((cortado_a) != (cortado_a)), cortado_b, cortado_a)
#endif
double fabs ( double ) ;
CORTADO_PORTABLE static void cortado_236cb615f7_portable_0(double *__restrict a_0, const double *__restrict a_1, const double *__restrict a_2)
{
  CORTADO_STRICT;
  {
    {
      const double v_1 = a_1[2];
      const double v_2 = a_1[0];
      const double v_3 = a_2[0];
      const double v_4 = 1.0 + (CORTADO_ROUNDED(v_3 * v_3));
      const double v_5 = v_2 / v_4;
      const double v_6 = 1.0 + (CORTADO_ROUNDED(v_5 * 0.0));
      const double v_7 = fabs(v_6);
      const double v_8 = fabs(v_5);
      const double v_9 = v_7 + v_8;
      const double v_10 = v_6 / v_9;
      const double v_11 = v_5 / v_9;
      const double v_12 = (CORTADO_ROUNDED(v_10 * v_10)) + (CORTADO_ROUNDED(v_11 * v_11));
      const double v_13 = v_10 / v_12;
      const double v_14 = a_1[3];
      const double v_15 = v_11 / v_12;
      const double v_16 = (CORTADO_ROUNDED(v_1 * v_13)) + (CORTADO_ROUNDED(v_14 * v_15));
      const double v_17 = v_16 / v_9;
      const double v_18 = (CORTADO_ROUNDED(v_14 * v_13)) + (-(CORTADO_ROUNDED(v_1 * v_15)));
      const double v_19 = v_18 / v_9;
      *(cortado_d2 *)&a_0[0] += (cortado_d2){v_17, v_19};
    }
  }
}
void stretch(double _Complex *restrict A, const double _Complex *restrict w, const double _Complex *restrict c) {
  cortado_236cb615f7_portable_0((double *)A, (const double *)w, (const double *)c);
}
