// A vector element written as one padded table for each component: half of each table's columns are zero.
#include <stddef.h>

#define POINTS 3
#define DOFS 8

static const double first[POINTS][DOFS] = {
  {0.6, 0.2, 0.3, 0.1, 0, 0, 0, 0}, {0.2, 0.7, 0.1, 0.4, 0, 0, 0, 0}, {0.3, 0.1, 0.8, 0.5, 0, 0, 0, 0}};
static const double second[POINTS][DOFS] = {
  {0, 0, 0, 0, 0.6, 0.2, 0.3, 0.1}, {0, 0, 0, 0, 0.2, 0.7, 0.1, 0.4}, {0, 0, 0, 0, 0.3, 0.1, 0.8, 0.5}};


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
static const double cortado_8a0f508d59_tables[12] __attribute__((aligned(64))) = {
  0.6, 0.2, 0.3, 0.1, 0.2, 0.7, 0.1, 0.4,
  0.3, 0.1, 0.8, 0.5,
};
CORTADO_AVX2 static void cortado_8a0f508d59_contract_0(double *restrict p_0, const double *restrict p_1, double *restrict p_2)
{
  {
    {
      cortado_d4 s_1_0 = {0};
      cortado_d4 s_1_1 = {0};
      cortado_d4 s_1_2 = {0};
      cortado_d4 s_1_3 = {0};
      const double v_2 = p_1[0];
      const cortado_d4 v_3 = *(const cortado_d4 *)&p_2[0];
      s_1_0 += (v_2 * v_3);
      const double v_4 = p_1[1];
      s_1_1 += (v_4 * v_3);
      const double v_5 = p_1[2];
      s_1_2 += (v_5 * v_3);
      const double v_6 = p_1[3];
      s_1_3 += (v_6 * v_3);
      const double v_7 = p_1[4];
      const cortado_d4 v_8 = *(const cortado_d4 *)&p_2[4];
      s_1_0 += (v_7 * v_8);
      const double v_9 = p_1[5];
      s_1_1 += (v_9 * v_8);
      const double v_10 = p_1[6];
      s_1_2 += (v_10 * v_8);
      const double v_11 = p_1[7];
      s_1_3 += (v_11 * v_8);
      const double v_12 = p_1[8];
      const cortado_d4 v_13 = *(const cortado_d4 *)&p_2[8];
      s_1_0 += (v_12 * v_13);
      const double v_14 = p_1[9];
      s_1_1 += (v_14 * v_13);
      const double v_15 = p_1[10];
      s_1_2 += (v_15 * v_13);
      const double v_16 = p_1[11];
      s_1_3 += (v_16 * v_13);
      *(cortado_d4 *)&p_0[0] = s_1_0;
      *(cortado_d4 *)&p_0[4] = s_1_1;
      *(cortado_d4 *)&p_0[8] = s_1_2;
      *(cortado_d4 *)&p_0[12] = s_1_3;
    }
  }
}
CORTADO_AVX2 static void cortado_8a0f508d59_avx2_1(double *restrict a_0, const double *restrict a_1)
{
  {
    double b_0[12] __attribute__((aligned(64)));
    double b_1[16] __attribute__((aligned(64)));
    double b_2[16] __attribute__((aligned(64)));
    for (int i_1 = 0; i_1 < 3; ++i_1) {
      {
        const double v_2 = a_1[i_1];
        const cortado_d4 v_3 = *(const cortado_d4 *)&cortado_8a0f508d59_tables[4 * i_1];
        const cortado_d4 v_4 = v_2 * v_3;
        *(cortado_d4 *)&b_0[4 * i_1] = v_4;
      }
    }
    {
      cortado_8a0f508d59_contract_0(b_1, cortado_8a0f508d59_tables, b_0);
    }
    for (int i_5 = 0; i_5 < 3; ++i_5) {
      {
        const double v_6 = a_1[i_5];
        const cortado_d4 v_7 = *(const cortado_d4 *)&cortado_8a0f508d59_tables[4 * i_5];
        const cortado_d4 v_8 = v_6 * v_7;
        *(cortado_d4 *)&b_0[4 * i_5] = v_8;
      }
    }
    {
      cortado_8a0f508d59_contract_0(b_2, cortado_8a0f508d59_tables, b_0);
    }
    {
      for (int i_9 = 0; i_9 < 4; ++i_9) {
        {
          const cortado_d4 v_10 = *(const cortado_d4 *)&b_1[4 * i_9];
          const cortado_d4 v_11 = v_10;
          *(cortado_d4 *)&a_0[8 * i_9] += v_11;
        }
      }
    }
    {
      for (int i_12 = 0; i_12 < 4; ++i_12) {
        {
          const cortado_d4 v_13 = *(const cortado_d4 *)&b_2[4 * i_12];
          const cortado_d4 v_14 = v_13;
          *(cortado_d4 *)&a_0[8 * i_12 + 36] += v_14;
        }
      }
    }
  }
}
CORTADO_PORTABLE static void cortado_8a0f508d59_contract_2(double *restrict p_0, const double *restrict p_1, double *restrict p_2)
{
  {
    {
      cortado_d2 s_1_0 = {0};
      cortado_d2 s_1_1 = {0};
      cortado_d2 s_1_2 = {0};
      cortado_d2 s_1_3 = {0};
      cortado_d2 s_1_4 = {0};
      cortado_d2 s_1_5 = {0};
      cortado_d2 s_1_6 = {0};
      cortado_d2 s_1_7 = {0};
      for (int i_2 = 0; i_2 < 3; ++i_2) {
        const double v_3 = p_1[4 * i_2];
        const cortado_d2 v_4 = *(const cortado_d2 *)&p_2[4 * i_2];
        s_1_0 += (v_3 * v_4);
        const cortado_d2 v_5 = *(const cortado_d2 *)&p_2[4 * i_2 + 2];
        s_1_1 += (v_3 * v_5);
        const double v_6 = p_1[4 * i_2 + 1];
        s_1_2 += (v_6 * v_4);
        s_1_3 += (v_6 * v_5);
        const double v_7 = p_1[4 * i_2 + 2];
        s_1_4 += (v_7 * v_4);
        s_1_5 += (v_7 * v_5);
        const double v_8 = p_1[4 * i_2 + 3];
        s_1_6 += (v_8 * v_4);
        s_1_7 += (v_8 * v_5);
      }
      *(cortado_d2 *)&p_0[0] = s_1_0;
      *(cortado_d2 *)&p_0[2] = s_1_1;
      *(cortado_d2 *)&p_0[4] = s_1_2;
      *(cortado_d2 *)&p_0[6] = s_1_3;
      *(cortado_d2 *)&p_0[8] = s_1_4;
      *(cortado_d2 *)&p_0[10] = s_1_5;
      *(cortado_d2 *)&p_0[12] = s_1_6;
      *(cortado_d2 *)&p_0[14] = s_1_7;
    }
  }
}
CORTADO_PORTABLE static void cortado_8a0f508d59_portable_3(double *restrict a_0, const double *restrict a_1)
{
  {
    double b_0[12] __attribute__((aligned(64)));
    double b_1[16] __attribute__((aligned(64)));
    double b_2[16] __attribute__((aligned(64)));
    for (int i_1 = 0; i_1 < 3; ++i_1) {
      {
        const double v_2 = a_1[i_1];
        const cortado_d2 v_3 = *(const cortado_d2 *)&cortado_8a0f508d59_tables[4 * i_1];
        const cortado_d2 v_4 = v_2 * v_3;
        *(cortado_d2 *)&b_0[4 * i_1] = v_4;
        const cortado_d2 v_5 = *(const cortado_d2 *)&cortado_8a0f508d59_tables[4 * i_1 + 2];
        const cortado_d2 v_6 = v_2 * v_5;
        *(cortado_d2 *)&b_0[4 * i_1 + 2] = v_6;
      }
    }
    {
      cortado_8a0f508d59_contract_2(b_1, cortado_8a0f508d59_tables, b_0);
    }
    for (int i_7 = 0; i_7 < 3; ++i_7) {
      {
        const double v_8 = a_1[i_7];
        const cortado_d2 v_9 = *(const cortado_d2 *)&cortado_8a0f508d59_tables[4 * i_7];
        const cortado_d2 v_10 = v_8 * v_9;
        *(cortado_d2 *)&b_0[4 * i_7] = v_10;
        const cortado_d2 v_11 = *(const cortado_d2 *)&cortado_8a0f508d59_tables[4 * i_7 + 2];
        const cortado_d2 v_12 = v_8 * v_11;
        *(cortado_d2 *)&b_0[4 * i_7 + 2] = v_12;
      }
    }
    {
      cortado_8a0f508d59_contract_2(b_2, cortado_8a0f508d59_tables, b_0);
    }
    {
      for (int i_13 = 0; i_13 < 4; ++i_13) {
        {
          const cortado_d2 v_14 = *(const cortado_d2 *)&b_1[4 * i_13];
          const cortado_d2 v_15 = v_14;
          *(cortado_d2 *)&a_0[8 * i_13] += v_15;
          const cortado_d2 v_16 = *(const cortado_d2 *)&b_1[4 * i_13 + 2];
          const cortado_d2 v_17 = v_16;
          *(cortado_d2 *)&a_0[8 * i_13 + 2] += v_17;
        }
      }
    }
    {
      for (int i_18 = 0; i_18 < 4; ++i_18) {
        {
          const cortado_d2 v_19 = *(const cortado_d2 *)&b_2[4 * i_18];
          const cortado_d2 v_20 = v_19;
          *(cortado_d2 *)&a_0[8 * i_18 + 36] += v_20;
          const cortado_d2 v_21 = *(const cortado_d2 *)&b_2[4 * i_18 + 2];
          const cortado_d2 v_22 = v_21;
          *(cortado_d2 *)&a_0[8 * i_18 + 38] += v_22;
        }
      }
    }
  }
}
void zero_columns(double A[DOFS][DOFS], const double *weight) {
  if (CORTADO_HAS_AVX2) cortado_8a0f508d59_avx2_1((double *)A, weight);
  else cortado_8a0f508d59_portable_3((double *)A, weight);
}
