#include <math.h>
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
#define CORTADO_PORTABLE __attribute__((unused, noinline))
#define CORTADO_TUNE
#define CORTADO_SHUFFLE(cortado_a, cortado_b, ...) __builtin_shufflevector(cortado_a, cortado_b, __VA_ARGS__)
#else
#define CORTADO_PORTABLE __attribute__((unused, noipa, \
  optimize("O2", "no-fast-math", "no-math-errno", "no-unsafe-math-optimizations", "no-finite-math-only", \
    "fp-contract=fast", "no-tree-vectorize", "no-tree-pre", "no-delete-null-pointer-checks")))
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
#define CORTADO_NEON CORTADO_PORTABLE
#if defined(__aarch64__)
#define CORTADO_HAS_NEON 1
#else
#define CORTADO_HAS_NEON 0
#endif
#endif
CORTADO_AVX2 static void cortado_a(double* restrict A,const double* restrict w){CORTADO_STRICT; A[0]+=fabs(w[0]*w[0])-w[1]!=0?w[2]:w[3];}
CORTADO_PORTABLE static void cortado_b(double* restrict A,const double* restrict w){CORTADO_STRICT; A[0]+=fabs(w[0]*w[0])-w[1]!=0?w[2]:w[3];}

void k(double* restrict A, const double* restrict w)
{
if (CORTADO_HAS_AVX2) cortado_a(A,w); else cortado_b(A,w);
}
