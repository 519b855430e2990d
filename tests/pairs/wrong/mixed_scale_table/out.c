#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stddef.h>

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
static const double cortado_880ae1388b_tables[224] __attribute__((aligned(64))) = {
  -0.09501239972168683, 0.15894999965933593, 0.3878210704954768, 0.3857676252714737, -0.09741141661236813, 0.1622473973942921, 0.34505217418600975, 0.2710621714950407,
  -0.09982446556487723, 0.16509676333768236, 0.3035641277642569, 0.17110901713180535, -0.10225498710202982, 0.16746532690654875, 0.2634187732592241, 0.08512346922808302,
  -0.10470642174664163, 0.16932031751793292, 0.22467795269991817, 0.012320834830196433, -0.10718221002152828, 0.1706289645888769, 0.18740350811534603, -0.048083579015525034,
  -0.10968579244950548, 0.17135849753642257, 0.1516572815345139, -0.09687446526276383, -0.11222060955338894, 0.17147614577761175, 0.11750111498642818, -0.13483651686519943,
  -0.11479010185599436, 0.1709491387294861, 0.08499685050009595, -0.16275442677650845, -0.1173977098801374, 0.16974470580908788, 0.05420633010452325, -0.18141288795036836,
  -0.12004687414863374, 0.1678300764334586, 0.025191395828717173, -0.19159659334045312, -0.12274103518429909, 0.1651724800196403, -0.001986110298316093, -0.19409023590044783,
  -0.12548363350994915, 0.16173914598467481, -0.027264346247569748, -0.18967850858402524, -0.12827810964839959, 0.15749730374560383, -0.05058146999003759, -0.17914610434486544,
  -0.13112790412246605, 0.15241418271946958, -0.0718756394967126, -0.16327771613664174, -0.13403645745496437, 0.14645701232331346, -0.09108501273858881, -0.14285803691304733,
  -0.13700721016871006, 0.13959302197417783, -0.10814774768665913, -0.1186717596277401, -0.14004360278651892, 0.1317894410891043, -0.12300200231191685, -0.09150357723440705,
  -0.14314907583120662, 0.12301349908513447, -0.13558593458535595, -0.06213818268672864, -0.14632706982558882, 0.11323242537931077, -0.14583770247796984, -0.03136026893837916,
  -0.14958102529248127, 0.10241344938867454, -0.1536954639607515, 4.54710569604673e-5, -0.15291438275469957, 0.09052380053026798, -0.1590973770046947, 0.03129434434561898,
  -0.15633058273505948, 0.07753070822113273, -0.16198159958079267, 0.06160165797391424, -0.15983306575637668, 0.06340140187831078, -0.16228628966003927, 0.09018271898815926,
  -0.1634252723414668, 0.04810311091884411, -0.15994960521342744, 0.11625283443469547, -0.16711064301314557, 0.031603064759774355, -0.1549097042119506, 0.13902731135983354,
  -0.1708926182942287, 0.013868492818143594, -0.14710474462660272, 0.1577214568098946, -0.17477463870753185, -0.005133375489006567, -0.13647288442837674, 0.17155057783120162,
  -0.1787601447758708, -0.025435310744634364, -0.12295228158826638, 0.1797299814700753, -0.1828525770220611, -0.04707008353169744, -0.10648109407726496, 0.18147497477284183,
  -0.1870553759689185, -0.07007046443315418, -0.08699747986636613, 0.1760008647858189, -0.19137198213925868, -0.09446922403196288, -0.06443959692656268, 0.1625229585553412,
  -0.19580583605589735, -0.12029913291108156, -0.03874560322884882, 0.14025656312770882, -0.2003603782416502, -0.1475929616534683, -0.009853656744217594, 0.1084169855492653,
  -0.20503904921933291, -0.17638348084208139, 0.022298084556337843, 0.06621953286631933, -0.20984528951176112, -0.20670346105987852, 0.05777146270182291, 0.012879512125193567,
  -0.2147825396417506, -0.23858567288981844, 0.09662831972124589, -0.05238776962777562, -0.219854240132117, -0.27206288691485897, 0.13893049764361187, -0.13036700534628407,
  -0.22506383150567602, -0.30716787371795845, 0.1847398384979282, -0.221842887984002, -0.23041475428524333, -0.3439334038820747, 0.23411818431320117, -0.3276001104946046,
  -1025720474347.9862, -1232223903311.44, -234669968170.2548, -306339105243.23016, -972536093678.5516, 2077572500948.4392, -346517869350.9034, 1864532337195.5674,
  -684362956031.3506, -2031698835016.0115, -1345601820699.0713, -1132528613613.5972, -1.2204193482878392e-11, 3.901811876651253e-12, -7.393366396674947e-12, 2.6293322138223364e-12,
  606479289993.6996, 144267466453.1174, 179575998552.0949, -410239828645.7581, 431435376313.03986, 1.3632970112828168e-5, -266475593820.68597, 308427775748.9461,
  -87229513908.56802, -218619159605.41626, -133628333167.86266, 153490805062.2605, -6.321479321715092e-12, 1.4337498860535671e-11, -4.35987108429321e-12, 9.74757457978939e-12,
  9.281472106499918e-6, -3162095776.7577963, -23658456072.582138, 21256610719.129814, 68896209919.35405, -1.9499749092494314e-5, -101883651368.08737, 37968832799.20005,
  -126621443539.7244, 22712135273.43612, 24381436070.457153, 155316043125.3989, 2.1936264170208424e-11, 4.934967004695519e-12, 1.4484175764515758e-11, 3.0430669205404283e-12,
  5.560008661328381e-6, 8756089891.331215, 8806839345.81048, -4678522113.61145, 3305555410.578658, -9.605958813285773e-6, 1582116921.948342, 166671245.5769463,
  12629161085.594604, -574335390.2362974, -10732864244.500355, -4.291338881468875e-6, 2.04631690171151e-12, 1.465947416897272e-11, 1.3559996628046336e-12, 1.3172177941806492e-11,
};
CORTADO_PORTABLE static void cortado_880ae1388b_contract_0(double *restrict p_0, const double *restrict p_1, double *restrict p_2)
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
      for (int i_2 = 0; i_2 < 40; ++i_2) {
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
CORTADO_PORTABLE static void cortado_880ae1388b_contract_1(double *restrict p_0, const double *restrict p_1, double *restrict p_2)
{
  for (int i_1 = 0; i_1 < 2; ++i_1) {
    {
      cortado_d2 s_2_0 = {0};
      cortado_d2 s_2_1 = {0};
      cortado_d2 s_2_2 = {0};
      cortado_d2 s_2_3 = {0};
      cortado_d2 s_2_4 = {0};
      cortado_d2 s_2_5 = {0};
      cortado_d2 s_2_6 = {0};
      cortado_d2 s_2_7 = {0};
      cortado_d2 s_2_8 = {0};
      cortado_d2 s_2_9 = {0};
      cortado_d2 s_2_10 = {0};
      cortado_d2 s_2_11 = {0};
      for (int i_3 = 0; i_3 < 4; ++i_3) {
        const cortado_d2 v_4 = *(const cortado_d2 *)&p_1[6 * i_1 + 16 * i_3];
        const double v_5 = p_2[i_3];
        s_2_0 += (v_4 * v_5);
        const cortado_d2 v_6 = *(const cortado_d2 *)&p_1[6 * i_1 + 16 * i_3 + 2];
        s_2_1 += (v_6 * v_5);
        const cortado_d2 v_7 = *(const cortado_d2 *)&p_1[6 * i_1 + 16 * i_3 + 4];
        s_2_2 += (v_7 * v_5);
        const double v_8 = p_2[i_3 + 4];
        s_2_3 += (v_4 * v_8);
        s_2_4 += (v_6 * v_8);
        s_2_5 += (v_7 * v_8);
        const double v_9 = p_2[i_3 + 8];
        s_2_6 += (v_4 * v_9);
        s_2_7 += (v_6 * v_9);
        s_2_8 += (v_7 * v_9);
        const double v_10 = p_2[i_3 + 12];
        s_2_9 += (v_4 * v_10);
        s_2_10 += (v_6 * v_10);
        s_2_11 += (v_7 * v_10);
      }
      *(cortado_d2 *)&p_0[6 * i_1] = s_2_0;
      *(cortado_d2 *)&p_0[6 * i_1 + 2] = s_2_1;
      *(cortado_d2 *)&p_0[6 * i_1 + 4] = s_2_2;
      *(cortado_d2 *)&p_0[6 * i_1 + 16] = s_2_3;
      *(cortado_d2 *)&p_0[6 * i_1 + 18] = s_2_4;
      *(cortado_d2 *)&p_0[6 * i_1 + 20] = s_2_5;
      *(cortado_d2 *)&p_0[6 * i_1 + 32] = s_2_6;
      *(cortado_d2 *)&p_0[6 * i_1 + 34] = s_2_7;
      *(cortado_d2 *)&p_0[6 * i_1 + 36] = s_2_8;
      *(cortado_d2 *)&p_0[6 * i_1 + 48] = s_2_9;
      *(cortado_d2 *)&p_0[6 * i_1 + 50] = s_2_10;
      *(cortado_d2 *)&p_0[6 * i_1 + 52] = s_2_11;
    }
  }
  {
    {
      cortado_d2 s_11_0 = {0};
      cortado_d2 s_11_1 = {0};
      cortado_d2 s_11_2 = {0};
      cortado_d2 s_11_3 = {0};
      cortado_d2 s_11_4 = {0};
      cortado_d2 s_11_5 = {0};
      cortado_d2 s_11_6 = {0};
      cortado_d2 s_11_7 = {0};
      for (int i_12 = 0; i_12 < 4; ++i_12) {
        const cortado_d2 v_13 = *(const cortado_d2 *)&p_1[16 * i_12 + 12];
        const double v_14 = p_2[i_12];
        s_11_0 += (v_13 * v_14);
        const cortado_d2 v_15 = *(const cortado_d2 *)&p_1[16 * i_12 + 14];
        s_11_1 += (v_15 * v_14);
        const double v_16 = p_2[i_12 + 4];
        s_11_2 += (v_13 * v_16);
        s_11_3 += (v_15 * v_16);
        const double v_17 = p_2[i_12 + 8];
        s_11_4 += (v_13 * v_17);
        s_11_5 += (v_15 * v_17);
        const double v_18 = p_2[i_12 + 12];
        s_11_6 += (v_13 * v_18);
        s_11_7 += (v_15 * v_18);
      }
      *(cortado_d2 *)&p_0[12] = s_11_0;
      *(cortado_d2 *)&p_0[14] = s_11_1;
      *(cortado_d2 *)&p_0[28] = s_11_2;
      *(cortado_d2 *)&p_0[30] = s_11_3;
      *(cortado_d2 *)&p_0[44] = s_11_4;
      *(cortado_d2 *)&p_0[46] = s_11_5;
      *(cortado_d2 *)&p_0[60] = s_11_6;
      *(cortado_d2 *)&p_0[62] = s_11_7;
    }
  }
}
CORTADO_PORTABLE static void cortado_880ae1388b_contract_2(double *restrict p_0, const double *restrict p_1, double *restrict p_2)
{
  for (int i_1 = 0; i_1 < 2; ++i_1) {
    for (int i_2 = 0; i_2 < 2; ++i_2) {
      cortado_d2 s_3_0 = {0};
      cortado_d2 s_3_1 = {0};
      cortado_d2 s_3_2 = {0};
      cortado_d2 s_3_3 = {0};
      cortado_d2 s_3_4 = {0};
      cortado_d2 s_3_5 = {0};
      cortado_d2 s_3_6 = {0};
      cortado_d2 s_3_7 = {0};
      for (int i_4 = 0; i_4 < 4; ++i_4) {
        const double v_5 = p_1[4 * i_2 + 16 * i_4];
        const cortado_d2 v_6 = *(const cortado_d2 *)&p_2[4 * i_1 + 16 * i_4];
        s_3_0 += (v_5 * v_6);
        const cortado_d2 v_7 = *(const cortado_d2 *)&p_2[4 * i_1 + 16 * i_4 + 2];
        s_3_1 += (v_5 * v_7);
        const double v_8 = p_1[4 * i_2 + 16 * i_4 + 1];
        s_3_2 += (v_8 * v_6);
        s_3_3 += (v_8 * v_7);
        const double v_9 = p_1[4 * i_2 + 16 * i_4 + 2];
        s_3_4 += (v_9 * v_6);
        s_3_5 += (v_9 * v_7);
        const double v_10 = p_1[4 * i_2 + 16 * i_4 + 3];
        s_3_6 += (v_10 * v_6);
        s_3_7 += (v_10 * v_7);
      }
      *(cortado_d2 *)&p_0[4 * i_1 + 64 * i_2] = s_3_0;
      *(cortado_d2 *)&p_0[4 * i_1 + 64 * i_2 + 2] = s_3_1;
      *(cortado_d2 *)&p_0[4 * i_1 + 64 * i_2 + 16] = s_3_2;
      *(cortado_d2 *)&p_0[4 * i_1 + 64 * i_2 + 18] = s_3_3;
      *(cortado_d2 *)&p_0[4 * i_1 + 64 * i_2 + 32] = s_3_4;
      *(cortado_d2 *)&p_0[4 * i_1 + 64 * i_2 + 34] = s_3_5;
      *(cortado_d2 *)&p_0[4 * i_1 + 64 * i_2 + 48] = s_3_6;
      *(cortado_d2 *)&p_0[4 * i_1 + 64 * i_2 + 50] = s_3_7;
    }
  }
  for (int i_11 = 0; i_11 < 2; ++i_11) {
    for (int i_12 = 0; i_12 < 2; ++i_12) {
      cortado_d2 s_13_0 = {0};
      cortado_d2 s_13_1 = {0};
      cortado_d2 s_13_2 = {0};
      cortado_d2 s_13_3 = {0};
      cortado_d2 s_13_4 = {0};
      cortado_d2 s_13_5 = {0};
      cortado_d2 s_13_6 = {0};
      cortado_d2 s_13_7 = {0};
      cortado_d2 s_13_8 = {0};
      cortado_d2 s_13_9 = {0};
      cortado_d2 s_13_10 = {0};
      cortado_d2 s_13_11 = {0};
      for (int i_14 = 0; i_14 < 4; ++i_14) {
        const double v_15 = p_1[4 * i_12 + 16 * i_14 + 8];
        const cortado_d2 v_16 = *(const cortado_d2 *)&p_2[6 * i_11 + 16 * i_14];
        s_13_0 += (v_15 * v_16);
        const cortado_d2 v_17 = *(const cortado_d2 *)&p_2[6 * i_11 + 16 * i_14 + 2];
        s_13_1 += (v_15 * v_17);
        const cortado_d2 v_18 = *(const cortado_d2 *)&p_2[6 * i_11 + 16 * i_14 + 4];
        s_13_2 += (v_15 * v_18);
        const double v_19 = p_1[4 * i_12 + 16 * i_14 + 9];
        s_13_3 += (v_19 * v_16);
        s_13_4 += (v_19 * v_17);
        s_13_5 += (v_19 * v_18);
        const double v_20 = p_1[4 * i_12 + 16 * i_14 + 10];
        s_13_6 += (v_20 * v_16);
        s_13_7 += (v_20 * v_17);
        s_13_8 += (v_20 * v_18);
        const double v_21 = p_1[4 * i_12 + 16 * i_14 + 11];
        s_13_9 += (v_21 * v_16);
        s_13_10 += (v_21 * v_17);
        s_13_11 += (v_21 * v_18);
      }
      *(cortado_d2 *)&p_0[6 * i_11 + 64 * i_12 + 128] = s_13_0;
      *(cortado_d2 *)&p_0[6 * i_11 + 64 * i_12 + 130] = s_13_1;
      *(cortado_d2 *)&p_0[6 * i_11 + 64 * i_12 + 132] = s_13_2;
      *(cortado_d2 *)&p_0[6 * i_11 + 64 * i_12 + 144] = s_13_3;
      *(cortado_d2 *)&p_0[6 * i_11 + 64 * i_12 + 146] = s_13_4;
      *(cortado_d2 *)&p_0[6 * i_11 + 64 * i_12 + 148] = s_13_5;
      *(cortado_d2 *)&p_0[6 * i_11 + 64 * i_12 + 160] = s_13_6;
      *(cortado_d2 *)&p_0[6 * i_11 + 64 * i_12 + 162] = s_13_7;
      *(cortado_d2 *)&p_0[6 * i_11 + 64 * i_12 + 164] = s_13_8;
      *(cortado_d2 *)&p_0[6 * i_11 + 64 * i_12 + 176] = s_13_9;
      *(cortado_d2 *)&p_0[6 * i_11 + 64 * i_12 + 178] = s_13_10;
      *(cortado_d2 *)&p_0[6 * i_11 + 64 * i_12 + 180] = s_13_11;
    }
  }
  {
    for (int i_22 = 0; i_22 < 2; ++i_22) {
      cortado_d2 s_23_0 = {0};
      cortado_d2 s_23_1 = {0};
      cortado_d2 s_23_2 = {0};
      cortado_d2 s_23_3 = {0};
      cortado_d2 s_23_4 = {0};
      cortado_d2 s_23_5 = {0};
      cortado_d2 s_23_6 = {0};
      cortado_d2 s_23_7 = {0};
      for (int i_24 = 0; i_24 < 4; ++i_24) {
        const double v_25 = p_1[4 * i_22 + 16 * i_24 + 8];
        const cortado_d2 v_26 = *(const cortado_d2 *)&p_2[16 * i_24 + 12];
        s_23_0 += (v_25 * v_26);
        const cortado_d2 v_27 = *(const cortado_d2 *)&p_2[16 * i_24 + 14];
        s_23_1 += (v_25 * v_27);
        const double v_28 = p_1[4 * i_22 + 16 * i_24 + 9];
        s_23_2 += (v_28 * v_26);
        s_23_3 += (v_28 * v_27);
        const double v_29 = p_1[4 * i_22 + 16 * i_24 + 10];
        s_23_4 += (v_29 * v_26);
        s_23_5 += (v_29 * v_27);
        const double v_30 = p_1[4 * i_22 + 16 * i_24 + 11];
        s_23_6 += (v_30 * v_26);
        s_23_7 += (v_30 * v_27);
      }
      *(cortado_d2 *)&p_0[64 * i_22 + 140] = s_23_0;
      *(cortado_d2 *)&p_0[64 * i_22 + 142] = s_23_1;
      *(cortado_d2 *)&p_0[64 * i_22 + 156] = s_23_2;
      *(cortado_d2 *)&p_0[64 * i_22 + 158] = s_23_3;
      *(cortado_d2 *)&p_0[64 * i_22 + 172] = s_23_4;
      *(cortado_d2 *)&p_0[64 * i_22 + 174] = s_23_5;
      *(cortado_d2 *)&p_0[64 * i_22 + 188] = s_23_6;
      *(cortado_d2 *)&p_0[64 * i_22 + 190] = s_23_7;
    }
  }
}
CORTADO_PORTABLE static void cortado_880ae1388b_transpose_3(double *restrict p_0)
{
  for (int i_1 = 0; i_1 < 4; ++i_1) {
    for (int i_2 = 0; i_2 < 4; ++i_2) {
      const cortado_d2 v_3 = *(cortado_d2 *)&p_0[2 * i_1 + 32 * i_2 + 128];
      const cortado_d2 v_4 = *(cortado_d2 *)&p_0[2 * i_1 + 32 * i_2 + 144];
      const cortado_d2 v_5 = CORTADO_SHUFFLE(v_3, v_4, 0, 2);
      *(cortado_d2 *)&p_0[32 * i_1 + 2 * i_2 + 8] = v_5;
      const cortado_d2 v_6 = CORTADO_SHUFFLE(v_3, v_4, 1, 3);
      *(cortado_d2 *)&p_0[32 * i_1 + 2 * i_2 + 24] = v_6;
    }
  }
}
CORTADO_PORTABLE static void cortado_880ae1388b_portable_4(double *restrict a_0, const double *restrict a_1)
{
  {
    double b_0[160] __attribute__((aligned(64)));
    double b_1[16] __attribute__((aligned(64)));
    double b_2[64] __attribute__((aligned(64)));
    double b_3[256] __attribute__((aligned(64)));
    for (int i_1 = 0; i_1 < 40; ++i_1) {
      {
        const double v_2 = a_1[i_1];
        const cortado_d2 v_3 = *(const cortado_d2 *)&cortado_880ae1388b_tables[4 * i_1];
        const cortado_d2 v_4 = v_2 * v_3;
        *(cortado_d2 *)&b_0[4 * i_1] = v_4;
        const cortado_d2 v_5 = *(const cortado_d2 *)&cortado_880ae1388b_tables[4 * i_1 + 2];
        const cortado_d2 v_6 = v_2 * v_5;
        *(cortado_d2 *)&b_0[4 * i_1 + 2] = v_6;
      }
    }
    {
      cortado_880ae1388b_contract_0(b_1, cortado_880ae1388b_tables, b_0);
    }
    {
      cortado_880ae1388b_contract_1(b_2, cortado_880ae1388b_tables + (160), b_1);
    }
    {
      cortado_880ae1388b_contract_2(b_3, cortado_880ae1388b_tables + (160), b_2);
    }
    cortado_880ae1388b_transpose_3(b_3);
    {
      for (int i_7 = 0; i_7 < 16; ++i_7) {
        {
          const cortado_d2 v_8 = *(const cortado_d2 *)&b_3[16 * i_7];
          const cortado_d2 v_9 = v_8;
          *(cortado_d2 *)&a_0[16 * i_7] += v_9;
          const cortado_d2 v_10 = *(const cortado_d2 *)&b_3[16 * i_7 + 2];
          const cortado_d2 v_11 = v_10;
          *(cortado_d2 *)&a_0[16 * i_7 + 2] += v_11;
          const cortado_d2 v_12 = *(const cortado_d2 *)&b_3[16 * i_7 + 4];
          const cortado_d2 v_13 = v_12;
          *(cortado_d2 *)&a_0[16 * i_7 + 4] += v_13;
          const cortado_d2 v_14 = *(const cortado_d2 *)&b_3[16 * i_7 + 6];
          const cortado_d2 v_15 = v_14;
          *(cortado_d2 *)&a_0[16 * i_7 + 6] += v_15;
          const cortado_d2 v_16 = *(const cortado_d2 *)&b_3[16 * i_7 + 8];
          const cortado_d2 v_17 = v_16;
          *(cortado_d2 *)&a_0[16 * i_7 + 8] += v_17;
          const cortado_d2 v_18 = *(const cortado_d2 *)&b_3[16 * i_7 + 10];
          const cortado_d2 v_19 = v_18;
          *(cortado_d2 *)&a_0[16 * i_7 + 10] += v_19;
          const cortado_d2 v_20 = *(const cortado_d2 *)&b_3[16 * i_7 + 12];
          const cortado_d2 v_21 = v_20;
          *(cortado_d2 *)&a_0[16 * i_7 + 12] += v_21;
          const cortado_d2 v_22 = *(const cortado_d2 *)&b_3[16 * i_7 + 14];
          const cortado_d2 v_23 = v_22;
          *(cortado_d2 *)&a_0[16 * i_7 + 14] += v_23;
        }
      }
    }
  }
}
void k(double *restrict A, const double *w, const double *c, const int *f) {
  cortado_880ae1388b_portable_4(A, w);
}
