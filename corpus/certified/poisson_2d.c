// Poisson's equation on triangles in the paper's normal form, unexpanded: I = 12 points, J = K = 6.
#include <math.h>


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
static const double cortado_54391666a2_tables[120] __attribute__((aligned(64))) = {
  0.5000000000000038, 0.0, 0.16666666666666782, -1.0503956092386352e-16, -0.6666666666666721, 1.6842519707975926e-16, 0.0, 0.0,
  0.0, 0.0, 0.0, 0.0, 0.16666666666666782, 0.0, 0.5000000000000039, -9.958824777346513e-16,
  -0.6666666666666717, 1.0148742290217485e-15, -1.0503956092386352e-16, 0.0, -9.958824777346513e-16, 1.3333333333333395, 5.818000192906531e-16, -1.3333333333333395,
  -0.6666666666666721, 0.0, -0.6666666666666717, 5.818000192906531e-16, 1.3333333333333444, -6.641774067336462e-16, 1.6842519707975926e-16, 0.0,
  1.0148742290217485e-15, -1.3333333333333395, -6.641774067336462e-16, 1.3333333333333395, 1.3333333333333395, 1.3333333333333395, 1.3333333333333395, 1.3333333333333395,
  0.5000000000000039, 0.1666666666666681, 0.0, -8.609415778447013e-17, 3.716770341477153e-18, -0.6666666666666722, 0.1666666666666681, 0.5000000000000039,
  0.0, -8.223450536017065e-16, 7.399676661587136e-16, -0.666666666666672, 0.0, 0.0, 0.0, 0.0,
  0.0, 0.0, -8.609415778447013e-17, -8.223450536017065e-16, 0.0, 1.3333333333333395, -1.3333333333333395, 6.641774067336462e-16,
  3.716770341477153e-18, 7.399676661587136e-16, 0.0, -1.3333333333333395, 1.3333333333333395, -4.994226318476599e-16, -0.6666666666666722, -0.666666666666672,
  0.0, 6.641774067336462e-16, -4.994226318476599e-16, 1.3333333333333444, 1.3333333333333444, 1.3333333333333444, 1.3333333333333444, 1.3333333333333444,
  1.0000000000000075, 0.16666666666666785, 0.16666666666666774, 1.6079056874255398e-16, -0.666666666666672, -0.6666666666666721, 0.16666666666666785, 0.0,
  -0.16666666666666813, 0.6666666666666713, -2.0065228381306583e-16, -0.6666666666666712, 0.16666666666666774, -0.16666666666666813, 0.0, 0.6666666666666712,
  -0.6666666666666712, 8.77875354502887e-17, 1.6079056874255398e-16, 0.6666666666666713, 0.6666666666666712, 1.3333333333333346, -1.3333333333333386, -1.3333333333333386,
  -0.666666666666672, -2.0065228381306583e-16, -0.6666666666666712, -1.3333333333333386, 1.3333333333333426, 1.3333333333333401, -0.6666666666666721, -0.6666666666666712,
  8.77875354502887e-17, -1.3333333333333386, 1.3333333333333401, 1.3333333333333424, 1.3333333333333424, 1.3333333333333424, 1.3333333333333424, 1.3333333333333424,
};
CORTADO_AVX512 static void cortado_54391666a2_avx512_0(double *restrict a_1, const double *restrict a_2, long element_)
{
  {
    const double v_1 = a_2[6 * element_ + 2];
    const double v_2 = a_2[6 * element_];
    const double v_3 = -v_2;
    const double v_4 = v_1 + v_3;
    const double v_5 = a_2[6 * element_ + 1];
    const double v_6 = -v_5;
    const double v_7 = a_2[6 * element_ + 5];
    const double v_8 = v_6 + v_7;
    const double v_9 = a_2[6 * element_ + 4];
    const double v_10 = v_3 + v_9;
    const double v_11 = a_2[6 * element_ + 3];
    const double v_12 = v_11 + v_6;
    const double v_13 = (v_4 * v_8) + (-(v_10 * v_12));
    const double v_14 = fabs(v_13);
    const double v_15 = 1.0 / v_13;
    const double v_16 = v_8 * v_15;
    const double v_17 = v_10 * v_15;
    const double v_18 = (v_16 * v_16) + (v_17 * v_17);
    const double v_19 = v_14 * v_18;
    const double v_20 = v_12 * v_15;
    const double v_21 = v_4 * v_15;
    const double v_22 = (v_16 * v_20) + (v_21 * v_17);
    const double v_23 = v_14 * v_22;
    const double v_24 = (v_20 * v_20) + (v_21 * v_21);
    const double v_25 = v_14 * v_24;
    {
      {
        const cortado_d8 v_26 = *(const cortado_d8 *)&cortado_54391666a2_tables[0];
        const cortado_d8 v_27 = *(const cortado_d8 *)&cortado_54391666a2_tables[40];
        const cortado_d8 v_28 = *(const cortado_d8 *)&cortado_54391666a2_tables[80];
        const cortado_d8 v_29 = (v_19 * v_27) + (-(v_23 * v_28));
        const cortado_d8 v_30 = (v_25 * v_26) + v_29;
        const cortado_d8 v_31 = v_30;
        *(cortado_d8 *)&a_1[36 * element_] += v_31;
        const cortado_d8 v_32 = *(const cortado_d8 *)&cortado_54391666a2_tables[8];
        const cortado_d8 v_33 = *(const cortado_d8 *)&cortado_54391666a2_tables[48];
        const cortado_d8 v_34 = *(const cortado_d8 *)&cortado_54391666a2_tables[88];
        const cortado_d8 v_35 = (v_19 * v_33) + (-(v_23 * v_34));
        const cortado_d8 v_36 = (v_25 * v_32) + v_35;
        const cortado_d8 v_37 = v_36;
        *(cortado_d8 *)&a_1[36 * element_ + 8] += v_37;
        const cortado_d8 v_38 = *(const cortado_d8 *)&cortado_54391666a2_tables[16];
        const cortado_d8 v_39 = *(const cortado_d8 *)&cortado_54391666a2_tables[56];
        const cortado_d8 v_40 = *(const cortado_d8 *)&cortado_54391666a2_tables[96];
        const cortado_d8 v_41 = (v_19 * v_39) + (-(v_23 * v_40));
        const cortado_d8 v_42 = (v_25 * v_38) + v_41;
        const cortado_d8 v_43 = v_42;
        *(cortado_d8 *)&a_1[36 * element_ + 16] += v_43;
        const cortado_d8 v_44 = *(const cortado_d8 *)&cortado_54391666a2_tables[24];
        const cortado_d8 v_45 = *(const cortado_d8 *)&cortado_54391666a2_tables[64];
        const cortado_d8 v_46 = *(const cortado_d8 *)&cortado_54391666a2_tables[104];
        const cortado_d8 v_47 = (v_19 * v_45) + (-(v_23 * v_46));
        const cortado_d8 v_48 = (v_25 * v_44) + v_47;
        const cortado_d8 v_49 = v_48;
        *(cortado_d8 *)&a_1[36 * element_ + 24] += v_49;
        const cortado_d8 v_50 = *(const cortado_d8 *)&cortado_54391666a2_tables[32];
        const cortado_d8 v_51 = *(const cortado_d8 *)&cortado_54391666a2_tables[72];
        const cortado_d8 v_52 = *(const cortado_d8 *)&cortado_54391666a2_tables[112];
        const cortado_d8 v_53 = (v_19 * v_51) + (-(v_23 * v_52));
        const cortado_d8 v_54 = (v_25 * v_50) + v_53;
        const cortado_d8 v_55 = v_54;
        *(cortado_d4 *)&a_1[36 * element_ + 32] += (cortado_d4){v_55[0], v_55[1], v_55[2], v_55[3]};
      }
    }
  }
}
CORTADO_AVX2 static void cortado_54391666a2_avx2_1(double *restrict a_1, const double *restrict a_2, long element_)
{
  {
    const double v_1 = a_2[6 * element_ + 2];
    const double v_2 = a_2[6 * element_];
    const double v_3 = -v_2;
    const double v_4 = v_1 + v_3;
    const double v_5 = a_2[6 * element_ + 1];
    const double v_6 = -v_5;
    const double v_7 = a_2[6 * element_ + 5];
    const double v_8 = v_6 + v_7;
    const double v_9 = a_2[6 * element_ + 4];
    const double v_10 = v_3 + v_9;
    const double v_11 = a_2[6 * element_ + 3];
    const double v_12 = v_11 + v_6;
    const double v_13 = (v_4 * v_8) + (-(v_10 * v_12));
    const double v_14 = fabs(v_13);
    const double v_15 = 1.0 / v_13;
    const double v_16 = v_8 * v_15;
    const double v_17 = v_10 * v_15;
    const double v_18 = (v_16 * v_16) + (v_17 * v_17);
    const double v_19 = v_14 * v_18;
    const double v_20 = v_12 * v_15;
    const double v_21 = v_4 * v_15;
    const double v_22 = (v_16 * v_20) + (v_21 * v_17);
    const double v_23 = v_14 * v_22;
    const double v_24 = (v_20 * v_20) + (v_21 * v_21);
    const double v_25 = v_14 * v_24;
    {
      {
        const cortado_d4 v_26 = *(const cortado_d4 *)&cortado_54391666a2_tables[0];
        const cortado_d4 v_27 = *(const cortado_d4 *)&cortado_54391666a2_tables[40];
        const cortado_d4 v_28 = *(const cortado_d4 *)&cortado_54391666a2_tables[80];
        const cortado_d4 v_29 = (v_19 * v_27) + (-(v_23 * v_28));
        const cortado_d4 v_30 = (v_25 * v_26) + v_29;
        const cortado_d4 v_31 = v_30;
        *(cortado_d4 *)&a_1[36 * element_] += v_31;
        const cortado_d4 v_32 = *(const cortado_d4 *)&cortado_54391666a2_tables[4];
        const cortado_d4 v_33 = *(const cortado_d4 *)&cortado_54391666a2_tables[44];
        const cortado_d4 v_34 = *(const cortado_d4 *)&cortado_54391666a2_tables[84];
        const cortado_d4 v_35 = (v_19 * v_33) + (-(v_23 * v_34));
        const cortado_d4 v_36 = (v_25 * v_32) + v_35;
        const cortado_d4 v_37 = v_36;
        *(cortado_d4 *)&a_1[36 * element_ + 4] += v_37;
        const cortado_d4 v_38 = *(const cortado_d4 *)&cortado_54391666a2_tables[8];
        const cortado_d4 v_39 = *(const cortado_d4 *)&cortado_54391666a2_tables[48];
        const cortado_d4 v_40 = *(const cortado_d4 *)&cortado_54391666a2_tables[88];
        const cortado_d4 v_41 = (v_19 * v_39) + (-(v_23 * v_40));
        const cortado_d4 v_42 = (v_25 * v_38) + v_41;
        const cortado_d4 v_43 = v_42;
        *(cortado_d4 *)&a_1[36 * element_ + 8] += v_43;
        const cortado_d4 v_44 = *(const cortado_d4 *)&cortado_54391666a2_tables[12];
        const cortado_d4 v_45 = *(const cortado_d4 *)&cortado_54391666a2_tables[52];
        const cortado_d4 v_46 = *(const cortado_d4 *)&cortado_54391666a2_tables[92];
        const cortado_d4 v_47 = (v_19 * v_45) + (-(v_23 * v_46));
        const cortado_d4 v_48 = (v_25 * v_44) + v_47;
        const cortado_d4 v_49 = v_48;
        *(cortado_d4 *)&a_1[36 * element_ + 12] += v_49;
        const cortado_d4 v_50 = *(const cortado_d4 *)&cortado_54391666a2_tables[16];
        const cortado_d4 v_51 = *(const cortado_d4 *)&cortado_54391666a2_tables[56];
        const cortado_d4 v_52 = *(const cortado_d4 *)&cortado_54391666a2_tables[96];
        const cortado_d4 v_53 = (v_19 * v_51) + (-(v_23 * v_52));
        const cortado_d4 v_54 = (v_25 * v_50) + v_53;
        const cortado_d4 v_55 = v_54;
        *(cortado_d4 *)&a_1[36 * element_ + 16] += v_55;
        const cortado_d4 v_56 = *(const cortado_d4 *)&cortado_54391666a2_tables[20];
        const cortado_d4 v_57 = *(const cortado_d4 *)&cortado_54391666a2_tables[60];
        const cortado_d4 v_58 = *(const cortado_d4 *)&cortado_54391666a2_tables[100];
        const cortado_d4 v_59 = (v_19 * v_57) + (-(v_23 * v_58));
        const cortado_d4 v_60 = (v_25 * v_56) + v_59;
        const cortado_d4 v_61 = v_60;
        *(cortado_d4 *)&a_1[36 * element_ + 20] += v_61;
      }
      {
        const cortado_d4 v_62 = *(const cortado_d4 *)&cortado_54391666a2_tables[24];
        const cortado_d4 v_63 = *(const cortado_d4 *)&cortado_54391666a2_tables[64];
        const cortado_d4 v_64 = *(const cortado_d4 *)&cortado_54391666a2_tables[104];
        const cortado_d4 v_65 = (v_19 * v_63) + (-(v_23 * v_64));
        const cortado_d4 v_66 = (v_25 * v_62) + v_65;
        const cortado_d4 v_67 = v_66;
        *(cortado_d4 *)&a_1[36 * element_ + 24] += v_67;
        const cortado_d4 v_68 = *(const cortado_d4 *)&cortado_54391666a2_tables[28];
        const cortado_d4 v_69 = *(const cortado_d4 *)&cortado_54391666a2_tables[68];
        const cortado_d4 v_70 = *(const cortado_d4 *)&cortado_54391666a2_tables[108];
        const cortado_d4 v_71 = (v_19 * v_69) + (-(v_23 * v_70));
        const cortado_d4 v_72 = (v_25 * v_68) + v_71;
        const cortado_d4 v_73 = v_72;
        *(cortado_d4 *)&a_1[36 * element_ + 28] += v_73;
        const cortado_d4 v_74 = *(const cortado_d4 *)&cortado_54391666a2_tables[32];
        const cortado_d4 v_75 = *(const cortado_d4 *)&cortado_54391666a2_tables[72];
        const cortado_d4 v_76 = *(const cortado_d4 *)&cortado_54391666a2_tables[112];
        const cortado_d4 v_77 = (v_19 * v_75) + (-(v_23 * v_76));
        const cortado_d4 v_78 = (v_25 * v_74) + v_77;
        const cortado_d4 v_79 = v_78;
        *(cortado_d4 *)&a_1[36 * element_ + 32] += v_79;
      }
    }
  }
}
CORTADO_PORTABLE static void cortado_54391666a2_portable_2(double *restrict a_1, const double *restrict a_2, long element_)
{
  {
    const double v_1 = a_2[6 * element_ + 2];
    const double v_2 = a_2[6 * element_];
    const double v_3 = -v_2;
    const double v_4 = v_1 + v_3;
    const double v_5 = a_2[6 * element_ + 1];
    const double v_6 = -v_5;
    const double v_7 = a_2[6 * element_ + 5];
    const double v_8 = v_6 + v_7;
    const double v_9 = a_2[6 * element_ + 4];
    const double v_10 = v_3 + v_9;
    const double v_11 = a_2[6 * element_ + 3];
    const double v_12 = v_11 + v_6;
    const double v_13 = (v_4 * v_8) + (-(v_10 * v_12));
    const double v_14 = fabs(v_13);
    const double v_15 = 1.0 / v_13;
    const double v_16 = v_8 * v_15;
    const double v_17 = v_10 * v_15;
    const double v_18 = (v_16 * v_16) + (v_17 * v_17);
    const double v_19 = v_14 * v_18;
    const double v_20 = v_12 * v_15;
    const double v_21 = v_4 * v_15;
    const double v_22 = (v_16 * v_20) + (v_21 * v_17);
    const double v_23 = v_14 * v_22;
    const double v_24 = (v_20 * v_20) + (v_21 * v_21);
    const double v_25 = v_14 * v_24;
    {
      for (int i_26 = 0; i_26 < 3; ++i_26) {
        const cortado_d2 v_27 = *(const cortado_d2 *)&cortado_54391666a2_tables[12 * i_26];
        const cortado_d2 v_28 = *(const cortado_d2 *)&cortado_54391666a2_tables[12 * i_26 + 40];
        const cortado_d2 v_29 = *(const cortado_d2 *)&cortado_54391666a2_tables[12 * i_26 + 80];
        const cortado_d2 v_30 = (v_19 * v_28) + (-(v_23 * v_29));
        const cortado_d2 v_31 = (v_25 * v_27) + v_30;
        const cortado_d2 v_32 = v_31;
        *(cortado_d2 *)&a_1[12 * i_26 + 36 * element_] += v_32;
        const cortado_d2 v_33 = *(const cortado_d2 *)&cortado_54391666a2_tables[12 * i_26 + 2];
        const cortado_d2 v_34 = *(const cortado_d2 *)&cortado_54391666a2_tables[12 * i_26 + 42];
        const cortado_d2 v_35 = *(const cortado_d2 *)&cortado_54391666a2_tables[12 * i_26 + 82];
        const cortado_d2 v_36 = (v_19 * v_34) + (-(v_23 * v_35));
        const cortado_d2 v_37 = (v_25 * v_33) + v_36;
        const cortado_d2 v_38 = v_37;
        *(cortado_d2 *)&a_1[12 * i_26 + 36 * element_ + 2] += v_38;
        const cortado_d2 v_39 = *(const cortado_d2 *)&cortado_54391666a2_tables[12 * i_26 + 4];
        const cortado_d2 v_40 = *(const cortado_d2 *)&cortado_54391666a2_tables[12 * i_26 + 44];
        const cortado_d2 v_41 = *(const cortado_d2 *)&cortado_54391666a2_tables[12 * i_26 + 84];
        const cortado_d2 v_42 = (v_19 * v_40) + (-(v_23 * v_41));
        const cortado_d2 v_43 = (v_25 * v_39) + v_42;
        const cortado_d2 v_44 = v_43;
        *(cortado_d2 *)&a_1[12 * i_26 + 36 * element_ + 4] += v_44;
        const cortado_d2 v_45 = *(const cortado_d2 *)&cortado_54391666a2_tables[12 * i_26 + 6];
        const cortado_d2 v_46 = *(const cortado_d2 *)&cortado_54391666a2_tables[12 * i_26 + 46];
        const cortado_d2 v_47 = *(const cortado_d2 *)&cortado_54391666a2_tables[12 * i_26 + 86];
        const cortado_d2 v_48 = (v_19 * v_46) + (-(v_23 * v_47));
        const cortado_d2 v_49 = (v_25 * v_45) + v_48;
        const cortado_d2 v_50 = v_49;
        *(cortado_d2 *)&a_1[12 * i_26 + 36 * element_ + 6] += v_50;
        const cortado_d2 v_51 = *(const cortado_d2 *)&cortado_54391666a2_tables[12 * i_26 + 8];
        const cortado_d2 v_52 = *(const cortado_d2 *)&cortado_54391666a2_tables[12 * i_26 + 48];
        const cortado_d2 v_53 = *(const cortado_d2 *)&cortado_54391666a2_tables[12 * i_26 + 88];
        const cortado_d2 v_54 = (v_19 * v_52) + (-(v_23 * v_53));
        const cortado_d2 v_55 = (v_25 * v_51) + v_54;
        const cortado_d2 v_56 = v_55;
        *(cortado_d2 *)&a_1[12 * i_26 + 36 * element_ + 8] += v_56;
        const cortado_d2 v_57 = *(const cortado_d2 *)&cortado_54391666a2_tables[12 * i_26 + 10];
        const cortado_d2 v_58 = *(const cortado_d2 *)&cortado_54391666a2_tables[12 * i_26 + 50];
        const cortado_d2 v_59 = *(const cortado_d2 *)&cortado_54391666a2_tables[12 * i_26 + 90];
        const cortado_d2 v_60 = (v_19 * v_58) + (-(v_23 * v_59));
        const cortado_d2 v_61 = (v_25 * v_57) + v_60;
        const cortado_d2 v_62 = v_61;
        *(cortado_d2 *)&a_1[12 * i_26 + 36 * element_ + 10] += v_62;
      }
    }
  }
}
void poisson_2d(int elements, double *restrict A, const double *coordinates) {
  for (int cortado_element = 0; cortado_element < elements; ++cortado_element)
    if (CORTADO_HAS_AVX512) cortado_54391666a2_avx512_0(A, coordinates, cortado_element);
    else if (CORTADO_HAS_AVX2) cortado_54391666a2_avx2_1(A, coordinates, cortado_element);
    else cortado_54391666a2_portable_2(A, coordinates, cortado_element);
}
