#include <complex.h>
#include <stdint.h>
#include <stdbool.h>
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
static const double cortado_1da0068764_tables[432] __attribute__((aligned(64))) = {
  0.20933526346475592, -0.11238153025793081, -0.11238153025793064, -0.037393224971465404, -0.06815807647130798, -0.03739322497146574, -0.11111111111111098, 0.7171568084220864,
  -0.04543718373596278, -0.04543718373596289, 0.3329099402323781, -0.00825383283443181, -0.12465610739794586, -0.12465610739794582, -0.00825383283443197, 0.33290994023237824,
  0.4495261210317236, 0.4495261210317236, 0.11637555498765854, 0.8437987266425151, 0.14957289988586203, 0.14957289988586137, 0.4444444444444443, 0.18174873494385174,
  0.1817487349438514, 0.010220089162136226, 0.7667027795112211, 0.024462125934831092, 0.008835094553947443, 0.7667027795112209, 0.008835094553947468, 0.024462125934831092,
  0.44952612103172335, 0.11637555498765884, 0.4495261210317234, 0.14957289988586187, 0.14957289988586223, 0.8437987266425157, 0.44444444444444453, 0.18174873494385113,
  0.01022008916213619, 0.1817487349438518, 0.024462125934831408, 0.008835094553947261, 0.7667027795112198, 0.008835094553947345, 0.024462125934831692, 0.7667027795112212,
  -0.11238153025793085, 0.20933526346475592, -0.11238153025793071, -0.03739322497146546, -0.03739322497146551, -0.06815807647130777, -0.11111111111111113, -0.0454371837359629,
  0.7171568084220868, -0.04543718373596273, -0.12465610739794589, 0.33290994023237813, -0.008253832834432064, 0.33290994023237813, -0.12465610739794586, -0.00825383283443185,
  0.1163755549876589, 0.4495261210317234, 0.44952612103172285, 0.14957289988586195, 0.8437987266425149, 0.14957289988586162, 0.4444444444444444, 0.010220089162136237,
  0.1817487349438512, 0.18174873494385094, 0.008835094553947348, 0.7667027795112212, 0.024462125934831755, 0.02446212593483141, 0.7667027795112209, 0.008835094553947232,
  -0.11238153025793082, -0.11238153025793082, 0.20933526346475678, -0.06815807647130792, -0.037393224971465494, -0.037393224971465, -0.11111111111111101, -0.045437183735962776,
  -0.045437183735962776, 0.7171568084220867, -0.008253832834431955, -0.12465610739794589, 0.3329099402323791, -0.008253832834431955, 0.3329099402323779, -0.12465610739794589,
  0.05160868526735917, 0.05160868526735917, 0.05160868526735917, 0.0475458171336424, 0.0475458171336424, 0.0475458171336424, 0.0721578038388937, 0.01622924881159903,
  0.01622924881159903, 0.01622924881159903, 0.0136151570872175, 0.0136151570872175, 0.0136151570872175, 0.0136151570872175, 0.0136151570872175, 0.0136151570872175,
  0.20933526346475592, 0.4495261210317236, 0.44952612103172335, -0.11238153025793085, 0.1163755549876589, -0.11238153025793082, -0.11238153025793082, -0.11238153025793082,
  -0.11238153025793081, 0.4495261210317236, 0.11637555498765884, 0.20933526346475592, 0.4495261210317234, -0.11238153025793082, -0.11238153025793082, -0.11238153025793082,
  -0.11238153025793064, 0.11637555498765854, 0.4495261210317234, -0.11238153025793071, 0.44952612103172285, 0.20933526346475678, 0.20933526346475678, 0.20933526346475678,
  -0.037393224971465404, 0.8437987266425151, 0.14957289988586187, -0.03739322497146546, 0.14957289988586195, -0.06815807647130792, -0.06815807647130792, -0.06815807647130792,
  -0.06815807647130798, 0.14957289988586203, 0.14957289988586223, -0.03739322497146551, 0.8437987266425149, -0.037393224971465494, -0.037393224971465494, -0.037393224971465494,
  -0.03739322497146574, 0.14957289988586137, 0.8437987266425157, -0.06815807647130777, 0.14957289988586162, -0.037393224971465, -0.037393224971465, -0.037393224971465,
  -0.11111111111111098, 0.4444444444444443, 0.44444444444444453, -0.11111111111111113, 0.4444444444444444, -0.11111111111111101, -0.11111111111111101, -0.11111111111111101,
  0.7171568084220864, 0.18174873494385174, 0.18174873494385113, -0.0454371837359629, 0.010220089162136237, -0.045437183735962776, -0.045437183735962776, -0.045437183735962776,
  -0.04543718373596278, 0.1817487349438514, 0.01022008916213619, 0.7171568084220868, 0.1817487349438512, -0.045437183735962776, -0.045437183735962776, -0.045437183735962776,
  -0.04543718373596289, 0.010220089162136226, 0.1817487349438518, -0.04543718373596273, 0.18174873494385094, 0.7171568084220867, 0.7171568084220867, 0.7171568084220867,
  0.3329099402323781, 0.7667027795112211, 0.024462125934831408, -0.12465610739794589, 0.008835094553947348, -0.008253832834431955, -0.008253832834431955, -0.008253832834431955,
  -0.00825383283443181, 0.024462125934831092, 0.008835094553947261, 0.33290994023237813, 0.7667027795112212, -0.12465610739794589, -0.12465610739794589, -0.12465610739794589,
  -0.12465610739794586, 0.008835094553947443, 0.7667027795112198, -0.008253832834432064, 0.024462125934831755, 0.3329099402323791, 0.3329099402323791, 0.3329099402323791,
  -0.12465610739794582, 0.7667027795112209, 0.008835094553947345, 0.33290994023237813, 0.02446212593483141, -0.008253832834431955, -0.008253832834431955, -0.008253832834431955,
  -0.00825383283443197, 0.008835094553947468, 0.024462125934831692, -0.12465610739794586, 0.7667027795112209, 0.3329099402323779, 0.3329099402323779, 0.3329099402323779,
  0.33290994023237824, 0.024462125934831092, 0.7667027795112212, -0.00825383283443185, 0.008835094553947232, -0.12465610739794589, -0.12465610739794589, -0.12465610739794589,
  0.4999999999999996, 2.678848106127047e-16, -0.6666666666666663, 0.0, -2.6960088480628714e-16, 0.16666666666666652, 0.16666666666666652, 0.16666666666666652,
  2.678848106127047e-16, 1.333333333333334, -1.9532724982158533e-17, 0.0, -1.333333333333334, -3.0011738718245347e-16, -3.0011738718245347e-16, -3.0011738718245347e-16,
  -0.6666666666666663, -1.9532724982158533e-17, 1.3333333333333335, 0.0, 3.4735583710091365e-17, -0.6666666666666671, -0.6666666666666671, -0.6666666666666671,
  0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
  -2.6960088480628714e-16, -1.333333333333334, 3.4735583710091365e-17, 0.0, 1.3333333333333337, 2.8663060264810304e-16, 2.8663060264810304e-16, 2.8663060264810304e-16,
  0.16666666666666652, -3.0011738718245347e-16, -0.6666666666666671, 0.0, 2.8663060264810304e-16, 0.5000000000000004, 0.5000000000000004, 0.5000000000000004,
  0.49999999999999967, 2.958508526217662e-16, -0.6666666666666663, 0.0, -2.9756692681534864e-16, 0.16666666666666652, 0.16666666666666652, 0.16666666666666652,
  -0.6666666666666662, 0.6666666666666666, 0.6666666666666662, 0.0, -0.6666666666666666, 1.652732830631431e-16, 1.652732830631431e-16, 1.652732830631431e-16,
  1.1481374621113882e-16, 0.6666666666666673, 0.6666666666666676, 0.0, -0.6666666666666673, -0.6666666666666676, -0.6666666666666676, -0.6666666666666676,
  0.1666666666666664, -0.6666666666666667, 4.028402747573264e-16, 0.0, 0.6666666666666667, -0.1666666666666668, -0.1666666666666668, -0.1666666666666668,
  -1.1481374621113882e-16, -0.6666666666666673, -0.6666666666666676, 0.0, 0.6666666666666673, 0.6666666666666676, 0.6666666666666676, 0.6666666666666676,
  0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
  0.49999999999999967, -0.6666666666666662, 1.1481374621113882e-16, 0.1666666666666664, -1.1481374621113882e-16, 0.0, 0.0, 0.0,
  2.958508526217662e-16, 0.6666666666666666, 0.6666666666666673, -0.6666666666666667, -0.6666666666666673, 0.0, 0.0, 0.0,
  -0.6666666666666663, 0.6666666666666662, 0.6666666666666676, 4.028402747573264e-16, -0.6666666666666676, 0.0, 0.0, 0.0,
  0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
  -2.9756692681534864e-16, -0.6666666666666666, -0.6666666666666673, 0.6666666666666667, 0.6666666666666673, 0.0, 0.0, 0.0,
  0.16666666666666652, 1.652732830631431e-16, -0.6666666666666676, -0.1666666666666668, 0.6666666666666676, 0.0, 0.0, 0.0,
  0.4999999999999997, -0.6666666666666663, 1.719537569476113e-16, 0.16666666666666644, -1.719537569476113e-16, 0.0, 0.0, 0.0,
  -0.6666666666666663, 1.333333333333333, -1.3395150758661095e-16, -0.6666666666666665, 1.3395150758661095e-16, 0.0, 0.0, 0.0,
  1.719537569476113e-16, -1.3395150758661095e-16, 1.3333333333333353, 1.7526515290623188e-16, -1.3333333333333353, 0.0, 0.0, 0.0,
  0.16666666666666644, -0.6666666666666665, 1.7526515290623188e-16, 0.5, -1.7526515290623188e-16, 0.0, 0.0, 0.0,
  -1.719537569476113e-16, 1.3395150758661095e-16, -1.3333333333333353, -1.7526515290623188e-16, 1.3333333333333353, 0.0, 0.0, 0.0,
  0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
};
CORTADO_AVX2 static void cortado_1da0068764_contract_0(double *__restrict p_0, const double *__restrict p_1, double *__restrict p_2)
{
  CORTADO_STRICT;
  {
    {
      cortado_d4 s_1_0 = {0};
      cortado_d4 s_1_1 = {0};
      cortado_d4 s_1_2 = {0};
      cortado_d4 s_1_3 = {0};
      cortado_d4 s_1_4 = {0};
      cortado_d4 s_1_5 = {0};
      cortado_d4 s_1_6 = {0};
      cortado_d4 s_1_7 = {0};
      cortado_d4 s_1_8 = {0};
      cortado_d4 s_1_9 = {0};
      cortado_d4 s_1_10 = {0};
      cortado_d4 s_1_11 = {0};
      for (int i_2 = 0; i_2 < 16; ++i_2) {
        const double v_3 = p_1[8 * i_2];
        const cortado_d4 v_4 = *(const cortado_d4 *)&p_2[8 * i_2];
        s_1_0 += (v_3 * v_4);
        const cortado_d4 v_5 = *(const cortado_d4 *)&p_2[8 * i_2 + 4];
        s_1_1 += (v_3 * v_5);
        const double v_6 = p_1[8 * i_2 + 1];
        s_1_2 += (v_6 * v_4);
        s_1_3 += (v_6 * v_5);
        const double v_7 = p_1[8 * i_2 + 2];
        s_1_4 += (v_7 * v_4);
        s_1_5 += (v_7 * v_5);
        const double v_8 = p_1[8 * i_2 + 3];
        s_1_6 += (v_8 * v_4);
        s_1_7 += (v_8 * v_5);
        const double v_9 = p_1[8 * i_2 + 4];
        s_1_8 += (v_9 * v_4);
        s_1_9 += (v_9 * v_5);
        const double v_10 = p_1[8 * i_2 + 5];
        s_1_10 += (v_10 * v_4);
        s_1_11 += (v_10 * v_5);
      }
      *(cortado_d4 *)&p_0[0] = s_1_0;
      *(cortado_d4 *)&p_0[4] = s_1_1;
      *(cortado_d4 *)&p_0[8] = s_1_2;
      *(cortado_d4 *)&p_0[12] = s_1_3;
      *(cortado_d4 *)&p_0[16] = s_1_4;
      *(cortado_d4 *)&p_0[20] = s_1_5;
      *(cortado_d4 *)&p_0[24] = s_1_6;
      *(cortado_d4 *)&p_0[28] = s_1_7;
      *(cortado_d4 *)&p_0[32] = s_1_8;
      *(cortado_d4 *)&p_0[36] = s_1_9;
      *(cortado_d4 *)&p_0[40] = s_1_10;
      *(cortado_d4 *)&p_0[44] = s_1_11;
    }
  }
}
CORTADO_AVX2 static void cortado_1da0068764_avx2_1(double *__restrict a_0, const double *__restrict a_1, const double *__restrict a_2)
{
  CORTADO_STRICT;
  {
    double b_0[16] __attribute__((aligned(64)));
    double b_1[16] __attribute__((aligned(64)));
    double b_2[16] __attribute__((aligned(64)));
    double b_3[16] __attribute__((aligned(64)));
    double b_4[128] __attribute__((aligned(64)));
    double b_5[48] __attribute__((aligned(64)));
    double b_6[48] __attribute__((aligned(64)));
    const double v_1 = a_1[4];
    const double v_2 = a_1[0];
    const double v_3 = -v_2;
    const double v_4 = v_1 + v_3;
    const double v_5 = a_1[5];
    const double v_6 = a_1[1];
    const double v_7 = -v_6;
    const double v_8 = v_5 + v_7;
    const double v_9 = a_1[10];
    const double v_10 = a_1[2];
    const double v_11 = -v_10;
    const double v_12 = v_9 + v_11;
    const double v_13 = a_1[11];
    const double v_14 = a_1[3];
    const double v_15 = -v_14;
    const double v_16 = v_13 + v_15;
    const double v_17 = a_1[8];
    const double v_18 = v_17 + v_3;
    const double v_19 = a_1[9];
    const double v_20 = v_19 + v_7;
    const double v_21 = a_1[6];
    const double v_22 = v_21 + v_11;
    const double v_23 = a_1[7];
    const double v_24 = v_23 + v_15;
    const double v_25 = (v_4 * v_12) + (-(v_8 * v_16));
    const double v_26 = (-(v_18 * v_22)) + (v_20 * v_24);
    const double v_27 = v_25 + v_26;
    const double v_28 = (v_4 * v_16) + (v_8 * v_12);
    const double v_29 = (v_18 * v_24) + (v_20 * v_22);
    const double v_30 = v_28 + (-v_29);
    const double v_31 = hypot(v_27, v_30);
    const double v_32 = 2.0 * v_31;
    const double v_33 = v_32 + v_32;
    const double v_34 = v_31 + v_31;
    {
      {
        cortado_d4 s_35_0 = {0};
        cortado_d4 s_35_1 = {0};
        cortado_d4 s_35_2 = {0};
        cortado_d4 s_35_3 = {0};
        cortado_d4 s_35_4 = {0};
        cortado_d4 s_35_5 = {0};
        cortado_d4 s_35_6 = {0};
        cortado_d4 s_35_7 = {0};
        for (int i_36 = 0; i_36 < 6; ++i_36) {
          const double v_37 = a_2[2 * i_36];
          const cortado_d4 v_38 = *(const cortado_d4 *)&cortado_1da0068764_tables[16 * i_36];
          s_35_0 += (v_37 * v_38);
          const cortado_d4 v_39 = *(const cortado_d4 *)&cortado_1da0068764_tables[16 * i_36 + 4];
          s_35_1 += (v_37 * v_39);
          const cortado_d4 v_40 = *(const cortado_d4 *)&cortado_1da0068764_tables[16 * i_36 + 8];
          s_35_2 += (v_37 * v_40);
          const cortado_d4 v_41 = *(const cortado_d4 *)&cortado_1da0068764_tables[16 * i_36 + 12];
          s_35_3 += (v_37 * v_41);
          const double v_42 = a_2[2 * i_36 + 1];
          s_35_4 += (v_42 * v_38);
          s_35_5 += (v_42 * v_39);
          s_35_6 += (v_42 * v_40);
          s_35_7 += (v_42 * v_41);
        }
        *(cortado_d4 *)&b_0[0] = s_35_0;
        *(cortado_d4 *)&b_0[4] = s_35_1;
        *(cortado_d4 *)&b_0[8] = s_35_2;
        *(cortado_d4 *)&b_0[12] = s_35_3;
        *(cortado_d4 *)&b_1[0] = s_35_4;
        *(cortado_d4 *)&b_1[4] = s_35_5;
        *(cortado_d4 *)&b_1[8] = s_35_6;
        *(cortado_d4 *)&b_1[12] = s_35_7;
      }
    }
    {
      const cortado_d4 v_43 = *(const cortado_d4 *)&b_1[0];
      const cortado_d4 v_44 = *(const cortado_d4 *)&cortado_1da0068764_tables[96];
      const cortado_d4 v_45 = *(const cortado_d4 *)&b_0[0];
      const cortado_d4 v_46 = v_44 * v_45;
      const cortado_d4 v_47 = (v_43 * (v_44 * v_43)) + (-(v_45 * v_46));
      const cortado_d4 v_48 = v_43 * v_46;
      const cortado_d4 v_49 = (v_32 * v_47) + (-(v_34 * v_48));
      *(cortado_d4 *)&b_2[0] = v_49;
      const cortado_d4 v_50 = (v_31 * v_47) + (v_33 * v_48);
      *(cortado_d4 *)&b_3[0] = v_50;
      const cortado_d4 v_51 = *(const cortado_d4 *)&b_1[4];
      const cortado_d4 v_52 = *(const cortado_d4 *)&cortado_1da0068764_tables[100];
      const cortado_d4 v_53 = *(const cortado_d4 *)&b_0[4];
      const cortado_d4 v_54 = v_52 * v_53;
      const cortado_d4 v_55 = (v_51 * (v_52 * v_51)) + (-(v_53 * v_54));
      const cortado_d4 v_56 = v_51 * v_54;
      const cortado_d4 v_57 = (v_32 * v_55) + (-(v_34 * v_56));
      *(cortado_d4 *)&b_2[4] = v_57;
      const cortado_d4 v_58 = (v_31 * v_55) + (v_33 * v_56);
      *(cortado_d4 *)&b_3[4] = v_58;
      const cortado_d4 v_59 = *(const cortado_d4 *)&b_1[8];
      const cortado_d4 v_60 = *(const cortado_d4 *)&cortado_1da0068764_tables[104];
      const cortado_d4 v_61 = *(const cortado_d4 *)&b_0[8];
      const cortado_d4 v_62 = v_60 * v_61;
      const cortado_d4 v_63 = (v_59 * (v_60 * v_59)) + (-(v_61 * v_62));
      const cortado_d4 v_64 = v_59 * v_62;
      const cortado_d4 v_65 = (v_32 * v_63) + (-(v_34 * v_64));
      *(cortado_d4 *)&b_2[8] = v_65;
      const cortado_d4 v_66 = (v_31 * v_63) + (v_33 * v_64);
      *(cortado_d4 *)&b_3[8] = v_66;
      const cortado_d4 v_67 = *(const cortado_d4 *)&b_1[12];
      const cortado_d4 v_68 = *(const cortado_d4 *)&cortado_1da0068764_tables[108];
      const cortado_d4 v_69 = *(const cortado_d4 *)&b_0[12];
      const cortado_d4 v_70 = v_68 * v_69;
      const cortado_d4 v_71 = (v_67 * (v_68 * v_67)) + (-(v_69 * v_70));
      const cortado_d4 v_72 = v_67 * v_70;
      const cortado_d4 v_73 = (v_32 * v_71) + (-(v_34 * v_72));
      *(cortado_d4 *)&b_2[12] = v_73;
      const cortado_d4 v_74 = (v_31 * v_71) + (v_33 * v_72);
      *(cortado_d4 *)&b_3[12] = v_74;
    }
    for (int i_75 = 0; i_75 < 16; ++i_75) {
      {
        const cortado_d4 v_76 = *(const cortado_d4 *)&cortado_1da0068764_tables[8 * i_75 + 112];
        const double v_77 = b_3[i_75];
        const cortado_d4 v_78 = v_76 * v_77;
        *(cortado_d4 *)&b_4[8 * i_75] = v_78;
        const cortado_d4 v_79 = *(const cortado_d4 *)&cortado_1da0068764_tables[8 * i_75 + 116];
        const cortado_d4 v_80 = v_79 * v_77;
        *(cortado_d4 *)&b_4[8 * i_75 + 4] = v_80;
      }
    }
    {
      cortado_1da0068764_contract_0(b_5, cortado_1da0068764_tables + (112), b_4);
    }
    for (int i_81 = 0; i_81 < 16; ++i_81) {
      {
        const cortado_d4 v_82 = *(const cortado_d4 *)&cortado_1da0068764_tables[8 * i_81 + 112];
        const double v_83 = b_2[i_81];
        const cortado_d4 v_84 = v_82 * v_83;
        *(cortado_d4 *)&b_4[8 * i_81] = v_84;
        const cortado_d4 v_85 = *(const cortado_d4 *)&cortado_1da0068764_tables[8 * i_81 + 116];
        const cortado_d4 v_86 = v_85 * v_83;
        *(cortado_d4 *)&b_4[8 * i_81 + 4] = v_86;
      }
    }
    {
      cortado_1da0068764_contract_0(b_6, cortado_1da0068764_tables + (112), b_4);
    }
    const double v_87 = fabs(v_27);
    const double v_88 = fabs(v_30);
    const double v_89 = v_87 + v_88;
    const double v_90 = v_27 / v_89;
    const double v_91 = v_30 / v_89;
    const double v_92 = (v_90 * v_90) + (v_91 * v_91);
    const double v_93 = v_90 / v_92;
    const double v_94 = v_93 / v_89;
    const double v_95 = v_91 / v_92;
    const double v_96 = v_95 / v_89;
    const double v_97 = (v_12 * v_94) + (v_16 * v_96);
    const double v_98 = (v_22 * v_94) + (v_24 * v_96);
    const double v_99 = (-(v_12 * v_96)) + (v_16 * v_94);
    const double v_100 = (v_22 * v_96) + (-(v_24 * v_94));
    const double v_101 = (-(v_97 * v_98)) + (v_99 * v_100);
    const double v_102 = (v_18 * v_94) + (v_20 * v_96);
    const double v_103 = (v_4 * v_94) + (v_8 * v_96);
    const double v_104 = (v_18 * v_96) + (-(v_20 * v_94));
    const double v_105 = (-(v_4 * v_96)) + (v_8 * v_94);
    const double v_106 = (-(v_102 * v_103)) + (v_104 * v_105);
    const double v_107 = v_101 + v_106;
    const double v_108 = v_107 * v_31;
    const double v_109 = (v_97 * v_97) + (v_99 * v_99);
    const double v_110 = (v_102 * v_102) + (v_104 * v_104);
    const double v_111 = v_109 + v_110;
    const double v_112 = v_111 * v_31;
    const double v_113 = (v_98 * v_98) + (v_100 * v_100);
    const double v_114 = (v_103 * v_103) + (v_105 * v_105);
    const double v_115 = v_113 + v_114;
    const double v_116 = v_115 * v_31;
    const double v_117 = (v_97 * v_100) + (v_99 * v_98);
    const double v_118 = (v_102 * v_105) + (v_104 * v_103);
    const double v_119 = (-v_117) + v_118;
    const double v_120 = v_119 * v_31;
    const double v_121 = -v_120;
    {
      for (int i_122 = 0; i_122 < 6; ++i_122) {
        {
          const cortado_d4 v_123 = *(const cortado_d4 *)&b_5[8 * i_122];
          const cortado_d4 v_124 = *(const cortado_d4 *)&cortado_1da0068764_tables[8 * i_122 + 240];
          const cortado_d4 v_125 = *(const cortado_d4 *)&cortado_1da0068764_tables[8 * i_122 + 288];
          const cortado_d4 v_126 = *(const cortado_d4 *)&cortado_1da0068764_tables[8 * i_122 + 336];
          const cortado_d4 v_127 = v_125 + v_126;
          const cortado_d4 v_128 = *(const cortado_d4 *)&cortado_1da0068764_tables[8 * i_122 + 384];
          const cortado_d4 v_129 = (v_108 * v_127) + (v_112 * v_128);
          const cortado_d4 v_130 = (v_116 * v_124) + v_129;
          const cortado_d4 v_131 = v_123 + v_130;
          const cortado_d4 v_132 = v_131;
          const cortado_d4 v_133 = *(const cortado_d4 *)&b_6[8 * i_122];
          const cortado_d4 v_134 = (v_120 * v_125) + (v_121 * v_126);
          const cortado_d4 v_135 = v_133 + (-v_134);
          const cortado_d4 v_136 = v_135;
          const cortado_d4 v_137 = CORTADO_SHUFFLE(v_132, v_136, 0, 4, 1, 5);
          *(cortado_d4 *)&a_0[12 * i_122] += v_137;
          const cortado_d4 v_138 = CORTADO_SHUFFLE(v_132, v_136, 2, 6, 3, 7);
          *(cortado_d4 *)&a_0[12 * i_122 + 4] += v_138;
          const cortado_d4 v_139 = *(const cortado_d4 *)&b_5[8 * i_122 + 4];
          const cortado_d4 v_140 = *(const cortado_d4 *)&cortado_1da0068764_tables[8 * i_122 + 244];
          const cortado_d4 v_141 = *(const cortado_d4 *)&cortado_1da0068764_tables[8 * i_122 + 292];
          const cortado_d4 v_142 = *(const cortado_d4 *)&cortado_1da0068764_tables[8 * i_122 + 340];
          const cortado_d4 v_143 = v_141 + v_142;
          const cortado_d4 v_144 = *(const cortado_d4 *)&cortado_1da0068764_tables[8 * i_122 + 388];
          const cortado_d4 v_145 = (v_108 * v_143) + (v_112 * v_144);
          const cortado_d4 v_146 = (v_116 * v_140) + v_145;
          const cortado_d4 v_147 = v_139 + v_146;
          const cortado_d4 v_148 = v_147;
          const cortado_d4 v_149 = *(const cortado_d4 *)&b_6[8 * i_122 + 4];
          const cortado_d4 v_150 = (v_120 * v_141) + (v_121 * v_142);
          const cortado_d4 v_151 = v_149 + (-v_150);
          const cortado_d4 v_152 = v_151;
          const cortado_d4 v_153 = CORTADO_SHUFFLE(v_148, v_152, 0, 4, 1, 5);
          *(cortado_d4 *)&a_0[12 * i_122 + 8] += v_153;
        }
      }
    }
  }
}
CORTADO_PORTABLE static void cortado_1da0068764_contract_2(double *__restrict p_0, const double *__restrict p_1, double *__restrict p_2)
{
  CORTADO_STRICT;
  {
    for (int i_1 = 0; i_1 < 2; ++i_1) {
      cortado_d2 s_2_0 = {0};
      cortado_d2 s_2_1 = {0};
      cortado_d2 s_2_2 = {0};
      cortado_d2 s_2_3 = {0};
      cortado_d2 s_2_4 = {0};
      cortado_d2 s_2_5 = {0};
      cortado_d2 s_2_6 = {0};
      cortado_d2 s_2_7 = {0};
      cortado_d2 s_2_8 = {0};
      for (int i_3 = 0; i_3 < 16; ++i_3) {
        const double v_4 = p_1[3 * i_1 + 8 * i_3];
        const cortado_d2 v_5 = *(const cortado_d2 *)&p_2[8 * i_3];
        s_2_0 += (v_4 * v_5);
        const cortado_d2 v_6 = *(const cortado_d2 *)&p_2[8 * i_3 + 2];
        s_2_1 += (v_4 * v_6);
        const cortado_d2 v_7 = *(const cortado_d2 *)&p_2[8 * i_3 + 4];
        s_2_2 += (v_4 * v_7);
        const double v_8 = p_1[3 * i_1 + 8 * i_3 + 1];
        s_2_3 += (v_8 * v_5);
        s_2_4 += (v_8 * v_6);
        s_2_5 += (v_8 * v_7);
        const double v_9 = p_1[3 * i_1 + 8 * i_3 + 2];
        s_2_6 += (v_9 * v_5);
        s_2_7 += (v_9 * v_6);
        s_2_8 += (v_9 * v_7);
      }
      *(cortado_d2 *)&p_0[24 * i_1] = s_2_0;
      *(cortado_d2 *)&p_0[24 * i_1 + 2] = s_2_1;
      *(cortado_d2 *)&p_0[24 * i_1 + 4] = s_2_2;
      *(cortado_d2 *)&p_0[24 * i_1 + 8] = s_2_3;
      *(cortado_d2 *)&p_0[24 * i_1 + 10] = s_2_4;
      *(cortado_d2 *)&p_0[24 * i_1 + 12] = s_2_5;
      *(cortado_d2 *)&p_0[24 * i_1 + 16] = s_2_6;
      *(cortado_d2 *)&p_0[24 * i_1 + 18] = s_2_7;
      *(cortado_d2 *)&p_0[24 * i_1 + 20] = s_2_8;
    }
  }
}
CORTADO_PORTABLE static void cortado_1da0068764_portable_3(double *__restrict a_0, const double *__restrict a_1, const double *__restrict a_2)
{
  CORTADO_STRICT;
  {
    double b_0[16] __attribute__((aligned(64)));
    double b_1[16] __attribute__((aligned(64)));
    double b_2[16] __attribute__((aligned(64)));
    double b_3[16] __attribute__((aligned(64)));
    double b_4[128] __attribute__((aligned(64)));
    double b_5[48] __attribute__((aligned(64)));
    double b_6[48] __attribute__((aligned(64)));
    const double v_1 = a_1[4];
    const double v_2 = a_1[0];
    const double v_3 = -v_2;
    const double v_4 = v_1 + v_3;
    const double v_5 = a_1[5];
    const double v_6 = a_1[1];
    const double v_7 = -v_6;
    const double v_8 = v_5 + v_7;
    const double v_9 = a_1[10];
    const double v_10 = a_1[2];
    const double v_11 = -v_10;
    const double v_12 = v_9 + v_11;
    const double v_13 = a_1[11];
    const double v_14 = a_1[3];
    const double v_15 = -v_14;
    const double v_16 = v_13 + v_15;
    const double v_17 = a_1[8];
    const double v_18 = v_17 + v_3;
    const double v_19 = a_1[9];
    const double v_20 = v_19 + v_7;
    const double v_21 = a_1[6];
    const double v_22 = v_21 + v_11;
    const double v_23 = a_1[7];
    const double v_24 = v_23 + v_15;
    const double v_25 = (v_4 * v_12) + (-(v_8 * v_16));
    const double v_26 = (-(v_18 * v_22)) + (v_20 * v_24);
    const double v_27 = v_25 + v_26;
    const double v_28 = (v_4 * v_16) + (v_8 * v_12);
    const double v_29 = (v_18 * v_24) + (v_20 * v_22);
    const double v_30 = v_28 + (-v_29);
    const double v_31 = hypot(v_27, v_30);
    const double v_32 = 2.0 * v_31;
    const double v_33 = v_32 + v_32;
    const double v_34 = v_31 + v_31;
    {
      for (int i_35 = 0; i_35 < 2; ++i_35) {
        cortado_d2 s_36_0 = {0};
        cortado_d2 s_36_1 = {0};
        cortado_d2 s_36_2 = {0};
        cortado_d2 s_36_3 = {0};
        cortado_d2 s_36_4 = {0};
        cortado_d2 s_36_5 = {0};
        cortado_d2 s_36_6 = {0};
        cortado_d2 s_36_7 = {0};
        for (int i_37 = 0; i_37 < 6; ++i_37) {
          const double v_38 = a_2[2 * i_37];
          const cortado_d2 v_39 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_35 + 16 * i_37];
          s_36_0 += (v_38 * v_39);
          const cortado_d2 v_40 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_35 + 16 * i_37 + 2];
          s_36_1 += (v_38 * v_40);
          const cortado_d2 v_41 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_35 + 16 * i_37 + 4];
          s_36_2 += (v_38 * v_41);
          const cortado_d2 v_42 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_35 + 16 * i_37 + 6];
          s_36_3 += (v_38 * v_42);
          const double v_43 = a_2[2 * i_37 + 1];
          s_36_4 += (v_43 * v_39);
          s_36_5 += (v_43 * v_40);
          s_36_6 += (v_43 * v_41);
          s_36_7 += (v_43 * v_42);
        }
        *(cortado_d2 *)&b_0[8 * i_35] = s_36_0;
        *(cortado_d2 *)&b_0[8 * i_35 + 2] = s_36_1;
        *(cortado_d2 *)&b_0[8 * i_35 + 4] = s_36_2;
        *(cortado_d2 *)&b_0[8 * i_35 + 6] = s_36_3;
        *(cortado_d2 *)&b_1[8 * i_35] = s_36_4;
        *(cortado_d2 *)&b_1[8 * i_35 + 2] = s_36_5;
        *(cortado_d2 *)&b_1[8 * i_35 + 4] = s_36_6;
        *(cortado_d2 *)&b_1[8 * i_35 + 6] = s_36_7;
      }
    }
    for (int i_44 = 0; i_44 < 8; ++i_44) {
      const cortado_d2 v_45 = *(const cortado_d2 *)&b_1[2 * i_44];
      const cortado_d2 v_46 = *(const cortado_d2 *)&cortado_1da0068764_tables[2 * i_44 + 96];
      const cortado_d2 v_47 = *(const cortado_d2 *)&b_0[2 * i_44];
      const cortado_d2 v_48 = v_46 * v_47;
      const cortado_d2 v_49 = (v_45 * (v_46 * v_45)) + (-(v_47 * v_48));
      const cortado_d2 v_50 = v_45 * v_48;
      const cortado_d2 v_51 = (v_32 * v_49) + (-(v_34 * v_50));
      *(cortado_d2 *)&b_2[2 * i_44] = v_51;
      const cortado_d2 v_52 = (v_31 * v_49) + (v_33 * v_50);
      *(cortado_d2 *)&b_3[2 * i_44] = v_52;
    }
    for (int i_53 = 0; i_53 < 16; ++i_53) {
      {
        const cortado_d2 v_54 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_53 + 112];
        const double v_55 = b_3[i_53];
        const cortado_d2 v_56 = v_54 * v_55;
        *(cortado_d2 *)&b_4[8 * i_53] = v_56;
        const cortado_d2 v_57 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_53 + 114];
        const cortado_d2 v_58 = v_57 * v_55;
        *(cortado_d2 *)&b_4[8 * i_53 + 2] = v_58;
        const cortado_d2 v_59 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_53 + 116];
        const cortado_d2 v_60 = v_59 * v_55;
        *(cortado_d2 *)&b_4[8 * i_53 + 4] = v_60;
      }
    }
    {
      cortado_1da0068764_contract_2(b_5, cortado_1da0068764_tables + (112), b_4);
    }
    for (int i_61 = 0; i_61 < 16; ++i_61) {
      {
        const cortado_d2 v_62 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_61 + 112];
        const double v_63 = b_2[i_61];
        const cortado_d2 v_64 = v_62 * v_63;
        *(cortado_d2 *)&b_4[8 * i_61] = v_64;
        const cortado_d2 v_65 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_61 + 114];
        const cortado_d2 v_66 = v_65 * v_63;
        *(cortado_d2 *)&b_4[8 * i_61 + 2] = v_66;
        const cortado_d2 v_67 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_61 + 116];
        const cortado_d2 v_68 = v_67 * v_63;
        *(cortado_d2 *)&b_4[8 * i_61 + 4] = v_68;
      }
    }
    {
      cortado_1da0068764_contract_2(b_6, cortado_1da0068764_tables + (112), b_4);
    }
    const double v_69 = fabs(v_27);
    const double v_70 = fabs(v_30);
    const double v_71 = v_69 + v_70;
    const double v_72 = v_27 / v_71;
    const double v_73 = v_30 / v_71;
    const double v_74 = (v_72 * v_72) + (v_73 * v_73);
    const double v_75 = v_72 / v_74;
    const double v_76 = v_75 / v_71;
    const double v_77 = v_73 / v_74;
    const double v_78 = v_77 / v_71;
    const double v_79 = (v_12 * v_76) + (v_16 * v_78);
    const double v_80 = (v_22 * v_76) + (v_24 * v_78);
    const double v_81 = (-(v_12 * v_78)) + (v_16 * v_76);
    const double v_82 = (v_22 * v_78) + (-(v_24 * v_76));
    const double v_83 = (-(v_79 * v_80)) + (v_81 * v_82);
    const double v_84 = (v_18 * v_76) + (v_20 * v_78);
    const double v_85 = (v_4 * v_76) + (v_8 * v_78);
    const double v_86 = (v_18 * v_78) + (-(v_20 * v_76));
    const double v_87 = (-(v_4 * v_78)) + (v_8 * v_76);
    const double v_88 = (-(v_84 * v_85)) + (v_86 * v_87);
    const double v_89 = v_83 + v_88;
    const double v_90 = v_89 * v_31;
    const double v_91 = (v_79 * v_79) + (v_81 * v_81);
    const double v_92 = (v_84 * v_84) + (v_86 * v_86);
    const double v_93 = v_91 + v_92;
    const double v_94 = v_93 * v_31;
    const double v_95 = (v_80 * v_80) + (v_82 * v_82);
    const double v_96 = (v_85 * v_85) + (v_87 * v_87);
    const double v_97 = v_95 + v_96;
    const double v_98 = v_97 * v_31;
    const double v_99 = (v_79 * v_82) + (v_81 * v_80);
    const double v_100 = (v_84 * v_87) + (v_86 * v_85);
    const double v_101 = (-v_99) + v_100;
    const double v_102 = v_101 * v_31;
    const double v_103 = -v_102;
    {
      for (int i_104 = 0; i_104 < 6; ++i_104) {
        {
          const cortado_d2 v_105 = *(const cortado_d2 *)&b_5[8 * i_104];
          const cortado_d2 v_106 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_104 + 240];
          const cortado_d2 v_107 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_104 + 288];
          const cortado_d2 v_108 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_104 + 336];
          const cortado_d2 v_109 = v_107 + v_108;
          const cortado_d2 v_110 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_104 + 384];
          const cortado_d2 v_111 = (v_90 * v_109) + (v_94 * v_110);
          const cortado_d2 v_112 = (v_98 * v_106) + v_111;
          const cortado_d2 v_113 = v_105 + v_112;
          const cortado_d2 v_114 = v_113;
          const cortado_d2 v_115 = *(const cortado_d2 *)&b_6[8 * i_104];
          const cortado_d2 v_116 = (v_102 * v_107) + (v_103 * v_108);
          const cortado_d2 v_117 = v_115 + (-v_116);
          const cortado_d2 v_118 = v_117;
          const cortado_d2 v_119 = CORTADO_SHUFFLE(v_114, v_118, 0, 2);
          *(cortado_d2 *)&a_0[12 * i_104] += v_119;
          const cortado_d2 v_120 = CORTADO_SHUFFLE(v_114, v_118, 1, 3);
          *(cortado_d2 *)&a_0[12 * i_104 + 2] += v_120;
          const cortado_d2 v_121 = *(const cortado_d2 *)&b_5[8 * i_104 + 2];
          const cortado_d2 v_122 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_104 + 242];
          const cortado_d2 v_123 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_104 + 290];
          const cortado_d2 v_124 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_104 + 338];
          const cortado_d2 v_125 = v_123 + v_124;
          const cortado_d2 v_126 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_104 + 386];
          const cortado_d2 v_127 = (v_90 * v_125) + (v_94 * v_126);
          const cortado_d2 v_128 = (v_98 * v_122) + v_127;
          const cortado_d2 v_129 = v_121 + v_128;
          const cortado_d2 v_130 = v_129;
          const cortado_d2 v_131 = *(const cortado_d2 *)&b_6[8 * i_104 + 2];
          const cortado_d2 v_132 = (v_102 * v_123) + (v_103 * v_124);
          const cortado_d2 v_133 = v_131 + (-v_132);
          const cortado_d2 v_134 = v_133;
          const cortado_d2 v_135 = CORTADO_SHUFFLE(v_130, v_134, 0, 2);
          *(cortado_d2 *)&a_0[12 * i_104 + 4] += v_135;
          const cortado_d2 v_136 = CORTADO_SHUFFLE(v_130, v_134, 1, 3);
          *(cortado_d2 *)&a_0[12 * i_104 + 6] += v_136;
          const cortado_d2 v_137 = *(const cortado_d2 *)&b_5[8 * i_104 + 4];
          const cortado_d2 v_138 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_104 + 244];
          const cortado_d2 v_139 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_104 + 292];
          const cortado_d2 v_140 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_104 + 340];
          const cortado_d2 v_141 = v_139 + v_140;
          const cortado_d2 v_142 = *(const cortado_d2 *)&cortado_1da0068764_tables[8 * i_104 + 388];
          const cortado_d2 v_143 = (v_90 * v_141) + (v_94 * v_142);
          const cortado_d2 v_144 = (v_98 * v_138) + v_143;
          const cortado_d2 v_145 = v_137 + v_144;
          const cortado_d2 v_146 = v_145;
          const cortado_d2 v_147 = *(const cortado_d2 *)&b_6[8 * i_104 + 4];
          const cortado_d2 v_148 = (v_102 * v_139) + (v_103 * v_140);
          const cortado_d2 v_149 = v_147 + (-v_148);
          const cortado_d2 v_150 = v_149;
          const cortado_d2 v_151 = CORTADO_SHUFFLE(v_146, v_150, 0, 2);
          *(cortado_d2 *)&a_0[12 * i_104 + 8] += v_151;
          const cortado_d2 v_152 = CORTADO_SHUFFLE(v_146, v_150, 1, 3);
          *(cortado_d2 *)&a_0[12 * i_104 + 10] += v_152;
        }
      }
    }
  }
}
void form_cell_integral(double complex *__restrict__ A, double complex const *__restrict__ coords_0, double complex const *__restrict__ w_0)
{
  if (CORTADO_HAS_AVX2) cortado_1da0068764_avx2_1((double *)A, (const double *)coords_0, (const double *)w_0);
  else cortado_1da0068764_portable_3((double *)A, (const double *)coords_0, (const double *)w_0);
}
