// The smallest case of sharing: b[j] multiplies two test symbols.

#ifndef CORTADO_PRELUDE_1
#define CORTADO_PRELUDE_1
typedef double cortado_d2 __attribute__((vector_size(16), aligned(8), may_alias));
typedef double cortado_d4 __attribute__((vector_size(32), aligned(8), may_alias));
typedef double cortado_d8 __attribute__((vector_size(64), aligned(8), may_alias));
typedef float cortado_f2 __attribute__((vector_size(8), aligned(4), may_alias));
typedef float cortado_f4 __attribute__((vector_size(16), aligned(4), may_alias));
typedef float cortado_f8 __attribute__((vector_size(32), aligned(4), may_alias));
typedef float cortado_f16 __attribute__((vector_size(64), aligned(4), may_alias));
#if defined(__clang__)
#define CORTADO_PORTABLE __attribute__((unused, noinline))
#define CORTADO_TUNE
#define CORTADO_SHUFFLE(cortado_a, cortado_b, ...) __builtin_shufflevector(cortado_a, cortado_b, __VA_ARGS__)
#else
#define CORTADO_PORTABLE __attribute__((unused, noipa, \
  optimize("O2", "fp-contract=fast", "no-tree-vectorize", "no-tree-pre", "no-delete-null-pointer-checks")))
#define CORTADO_TUNE ",tune=skylake-avx512"
#define CORTADO_SHUFFLE(cortado_a, cortado_b, ...) \
  __builtin_shuffle(cortado_a, cortado_b, (__typeof__(__builtin_choose_expr(sizeof(cortado_a[0]) == 8, 0LL, 0)) \
    __attribute__((vector_size(sizeof(cortado_a))))){__VA_ARGS__})
#endif
#if defined(__x86_64__)
#define CORTADO_AVX512 CORTADO_PORTABLE __attribute__((target("avx512f,avx2,fma" CORTADO_TUNE)))
#define CORTADO_AVX2 CORTADO_PORTABLE __attribute__((target("avx2,fma" CORTADO_TUNE)))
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
#endif
CORTADO_PORTABLE static void cortado_b366ea69dc_portable_0(double *restrict a_0, const double *restrict a_1, const double *restrict a_2, const double *restrict a_3)
{
  {
    double b_0[5] __attribute__((aligned(64)));
    for (int i_1 = 0; i_1 < 5; ++i_1) {
      const double v_2 = a_2[i_1];
      const double v_3 = a_3[i_1];
      const double v_4 = v_2 + v_3;
      b_0[i_1] = v_4;
    }
    {
      for (int i_5 = 0; i_5 < 6; ++i_5) {
        for (int i_6 = 0; i_6 < 5; ++i_6) {
          const double v_7 = a_1[i_5];
          const double v_8 = b_0[i_6];
          a_0[5 * i_5 + i_6] += (v_7 * v_8);
        }
      }
    }
  }
}
void shared_symbol(double *restrict a, const double *b, const double *c, const double *d) {
  cortado_b366ea69dc_portable_0(a, b, c, d);
}
