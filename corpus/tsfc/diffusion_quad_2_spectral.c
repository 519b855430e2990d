#include <stdint.h>
#include <stdbool.h>
#include <math.h>

void form_cell_integral(double *__restrict__ A, double const *__restrict__ coords_0, double const *__restrict__ w_0)
{
  double t0;
  double t1;
  double t10[3] = { 0.4, 1.0, 0.4 };
  double t11[3] = { -0.0872983346207417, 0.0, 0.6872983346207417 };
  double t12;
  double t13[3] = { 0.1127016653792583, 0.5, 0.8872983346207416 };
  double t14;
  double t15[3] = { 0.8872983346207416, 0.5, 0.1127016653792583 };
  double t16[3 * 3] = { -2.549193338482967, -1.0, 0.5491933384829668, 3.0983866769659336, 0.0, -3.0983866769659336, -0.5491933384829669, 1.0, 2.549193338482967 };
  double t17[3 * 3] = { 0.6872983346207417, 0.0, -0.0872983346207417, 0.4, 1.0, 0.4, -0.0872983346207417, 0.0, 0.6872983346207417 };
  double t18[3];
  double t19[3];
  double t2;
  double t20[3];
  double t21[3 * 3 * 3];
  double t22[3 * 3 * 3];
  double t23[3 * 3 * 3];
  double t24[3 * 3 * 3];
  double t25;
  double t26;
  double t27;
  double t28;
  double t29;
  double t3;
  double t30;
  double t31;
  double t32;
  double t33;
  double t34;
  double t35;
  double t36;
  double t37;
  double t38;
  double t39;
  double t4;
  double t40;
  double t41;
  double t42[3 * 3];
  double t43[3 * 3];
  double t44[3 * 3];
  double t45[3 * 3];
  double t46[3 * 3 * 3];
  double t47[3 * 3 * 3];
  double t5;
  double t6[3] = { 0.2777777777777779, 0.4444444444444444, 0.2777777777777779 };
  double t7;
  double t8;
  double t9[3] = { 0.6872983346207417, 0.0, -0.0872983346207417 };

  t0 = -1.0 * coords_0[5] + coords_0[7];
  t1 = -1.0 * coords_0[1];
  t2 = t1 + coords_0[3];
  t3 = -1.0 * coords_0[4] + coords_0[6];
  t4 = -1.0 * coords_0[0];
  t5 = t4 + coords_0[2];
  t7 = -1.0 * coords_0[2] + coords_0[6];
  t8 = t4 + coords_0[4];
  t12 = -1.0 * coords_0[3] + coords_0[7];
  t14 = t1 + coords_0[5];
  for (int32_t ip1 = 0; ip1 <= 2; ++ip1)
  {
    t18[ip1] = t15[ip1] * t14 + t13[ip1] * t12;
    t19[ip1] = -1.0 * t18[ip1];
    t20[ip1] = t15[ip1] * t8 + t13[ip1] * t7;
    for (int32_t j1 = 0; j1 <= 2; ++j1)
      for (int32_t k1 = 0; k1 <= 2; ++k1)
      {
        t21[9 * ip1 + 3 * j1 + k1] = t17[ip1 + 3 * j1] * t16[ip1 + 3 * k1];
        t22[9 * ip1 + 3 * j1 + k1] = t17[ip1 + 3 * j1] * t17[ip1 + 3 * k1];
        t23[9 * ip1 + 3 * j1 + k1] = t16[ip1 + 3 * j1] * t16[ip1 + 3 * k1];
        t24[9 * ip1 + 3 * j1 + k1] = t16[ip1 + 3 * j1] * t17[ip1 + 3 * k1];
      }
  }
  for (int32_t ip0 = 0; ip0 <= 2; ++ip0)
  {
    t25 = t15[ip0] * t5 + t13[ip0] * t3;
    t26 = -1.0 * t25;
    t27 = t9[ip0] * w_0[2] + t10[ip0] * w_0[5] + t11[ip0] * w_0[8];
    t28 = t9[ip0] * w_0[1] + t10[ip0] * w_0[4] + t11[ip0] * w_0[7];
    t29 = t9[ip0] * w_0[0] + t10[ip0] * w_0[3] + t11[ip0] * w_0[6];
    t30 = t15[ip0] * t2 + t13[ip0] * t0;
    for (int32_t j1_0 = 0; j1_0 <= 2; ++j1_0)
      for (int32_t k1_0 = 0; k1_0 <= 2; ++k1_0)
      {
        t45[3 * j1_0 + k1_0] = (double) (0.0);
        t44[3 * j1_0 + k1_0] = (double) (0.0);
        t43[3 * j1_0 + k1_0] = (double) (0.0);
        t42[3 * j1_0 + k1_0] = (double) (0.0);
      }
    for (int32_t ip1_0 = 0; ip1_0 <= 2; ++ip1_0)
    {
      t31 = t20[ip1_0] * t30 + -1.0 * t25 * t18[ip1_0];
      t32 = t6[ip0] * t6[ip1_0] * fabs(t31) * (t9[ip1_0] * t29 + t10[ip1_0] * t28 + t11[ip1_0] * t27);
      t33 = 1.0 / t31;
      t34 = t19[ip1_0] * t33;
      t35 = t30 * t33;
      t36 = t20[ip1_0] * t33;
      t37 = t26 * t33;
      t38 = t32 * (t34 * t35 + t36 * t37);
      t39 = t32 * (t35 * t35 + t37 * t37);
      t40 = t32 * (t34 * t34 + t36 * t36);
      t41 = t32 * (t35 * t34 + t37 * t36);
      for (int32_t j1_1 = 0; j1_1 <= 2; ++j1_1)
        for (int32_t k1_1 = 0; k1_1 <= 2; ++k1_1)
        {
          t42[3 * j1_1 + k1_1] = t42[3 * j1_1 + k1_1] + t41 * t24[9 * ip1_0 + 3 * j1_1 + k1_1];
          t43[3 * j1_1 + k1_1] = t43[3 * j1_1 + k1_1] + t40 * t23[9 * ip1_0 + 3 * j1_1 + k1_1];
          t44[3 * j1_1 + k1_1] = t44[3 * j1_1 + k1_1] + t39 * t22[9 * ip1_0 + 3 * j1_1 + k1_1];
          t45[3 * j1_1 + k1_1] = t45[3 * j1_1 + k1_1] + t38 * t21[9 * ip1_0 + 3 * j1_1 + k1_1];
        }
    }
    for (int32_t j1_2 = 0; j1_2 <= 2; ++j1_2)
      for (int32_t k0 = 0; k0 <= 2; ++k0)
        for (int32_t k1_2 = 0; k1_2 <= 2; ++k1_2)
        {
          t46[9 * j1_2 + 3 * k0 + k1_2] = t16[ip0 + 3 * k0] * t42[3 * j1_2 + k1_2] + t17[ip0 + 3 * k0] * t43[3 * j1_2 + k1_2];
          t47[9 * j1_2 + 3 * k0 + k1_2] = t16[ip0 + 3 * k0] * t44[3 * j1_2 + k1_2] + t17[ip0 + 3 * k0] * t45[3 * j1_2 + k1_2];
        }
    for (int32_t j0 = 0; j0 <= 2; ++j0)
      for (int32_t j1_3 = 0; j1_3 <= 2; ++j1_3)
        for (int32_t k0_0 = 0; k0_0 <= 2; ++k0_0)
          for (int32_t k1_3 = 0; k1_3 <= 2; ++k1_3)
            A[27 * j0 + 9 * j1_3 + 3 * k0_0 + k1_3] = A[27 * j0 + 9 * j1_3 + 3 * k0_0 + k1_3] + t47[9 * j1_3 + 3 * k0_0 + k1_3] * t16[ip0 + 3 * j0] + t46[9 * j1_3 + 3 * k0_0 + k1_3] * t17[ip0 + 3 * j0];
  }

}
