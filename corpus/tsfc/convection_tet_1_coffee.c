#include <stdint.h>
#include <stdbool.h>
#include <math.h>

void form_cell_integral(double *__restrict__ A, double const *__restrict__ coords_0, double const *__restrict__ w_0, double const *__restrict__ w_1)
{
  double t0;
  double t1;
  double t10;
  double t11;
  double t12;
  double t13;
  double t14;
  double t15;
  double t16;
  double t17;
  double t18[4] = { 0.041666666666666664, 0.041666666666666664, 0.041666666666666664, 0.041666666666666664 };
  double t19[4];
  double t2;
  double t20;
  double t21[4] = { -1.0, 1.0, 0.0, 0.0 };
  double t22[4] = { -1.0, 0.0, 1.0, 0.0 };
  double t23[4] = { -1.0, 0.0, 0.0, 1.0 };
  double t24[4 * 4] = { 0.1381966011250092, 0.1381966011250092, 0.13819660112500912, 0.5854101966249672, 0.5854101966249688, 0.13819660112501092, 0.13819660112501092, 0.13819660112501092, 0.13819660112501092, 0.5854101966249688, 0.13819660112501092, 0.13819660112501092, 0.13819660112501095, 0.13819660112501095, 0.585410196624969, 0.13819660112501095 };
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
  double t42;
  double t43;
  double t44;
  double t45;
  double t46;
  double t47;
  double t48;
  double t49;
  double t5;
  double t50;
  double t51;
  double t52;
  double t53;
  double t54;
  double t55;
  double t56;
  double t57;
  double t58;
  double t59;
  double t6;
  double t60;
  double t61;
  double t62;
  double t63;
  double t64;
  double t65[3 * 3] = { 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0 };
  double t66[3];
  double t67[3];
  double t68[3];
  double t69;
  double t7;
  double t70;
  double t71;
  double t72;
  double t73;
  double t74;
  double t75[3];
  double t76[4 * 3];
  double t8;
  double t9;

  t20 = (double) (0.0);
  t0 = -1.0 * coords_0[0];
  t1 = t0 + coords_0[3];
  t2 = -1.0 * coords_0[1];
  t3 = t2 + coords_0[7];
  t4 = -1.0 * coords_0[2];
  t5 = t4 + coords_0[11];
  t6 = t2 + coords_0[10];
  t7 = t4 + coords_0[8];
  t8 = t3 * t5 + -1.0 * t6 * t7;
  t9 = t2 + coords_0[4];
  t10 = t4 + coords_0[5];
  t11 = t6 * t10;
  t12 = t0 + coords_0[6];
  t13 = -1.0 * t12;
  t14 = t0 + coords_0[9];
  t15 = t9 * t7 + -1.0 * t3 * t10;
  t16 = t1 * t8 + (t9 * t5 + -1.0 * t11) * t13 + t14 * t15;
  t17 = fabs(t16);
  for (int32_t ip = 0; ip <= 3; ++ip)
  {
    t19[ip] = t18[ip] * t17;
    t20 = t20 + t19[ip];
  }
  for (int32_t j0 = 0; j0 <= 3; ++j0)
    for (int32_t j1 = 0; j1 <= 2; ++j1)
      t76[3 * j0 + j1] = (double) (0.0);
  t25 = 1.0 / t16;
  t26 = t8 * t25;
  t27 = -1.0 * w_0[2];
  t28 = t27 + w_0[5];
  t29 = (t11 + t9 * -1.0 * t5) * t25;
  t30 = t27 + w_0[8];
  t31 = t15 * t25;
  t32 = t27 + w_0[11];
  t33 = t26 * t28 + t29 * t30 + t31 * t32;
  t34 = (t14 * t7 + t5 * t13) * t25;
  t35 = (t1 * t5 + t10 * -1.0 * t14) * t25;
  t36 = (t12 * t10 + -1.0 * t1 * t7) * t25;
  t37 = t34 * t28 + t35 * t30 + t36 * t32;
  t38 = (t12 * t6 + -1.0 * t14 * t3) * t25;
  t39 = (t14 * t9 + -1.0 * t1 * t6) * t25;
  t40 = (t1 * t3 + -1.0 * t12 * t9) * t25;
  t41 = t38 * t28 + t39 * t30 + t40 * t32;
  t42 = w_1[0] * (t33 * t26 + t37 * t34 + t41 * t38) * t20;
  t43 = -1.0 * w_0[1];
  t44 = t43 + w_0[4];
  t45 = t43 + w_0[7];
  t46 = t43 + w_0[10];
  t47 = t26 * t44 + t29 * t45 + t31 * t46;
  t48 = t34 * t44 + t35 * t45 + t36 * t46;
  t49 = t38 * t44 + t39 * t45 + t40 * t46;
  t50 = w_1[0] * (t47 * t26 + t48 * t34 + t49 * t38) * t20;
  t51 = -1.0 * w_0[0];
  t52 = t51 + w_0[3];
  t53 = t51 + w_0[6];
  t54 = t51 + w_0[9];
  t55 = t26 * t52 + t29 * t53 + t31 * t54;
  t56 = t34 * t52 + t35 * t53 + t36 * t54;
  t57 = t38 * t52 + t39 * t53 + t40 * t54;
  t58 = w_1[0] * (t55 * t26 + t56 * t34 + t57 * t38) * t20;
  t59 = w_1[0] * (t33 * t29 + t37 * t35 + t41 * t39) * t20;
  t60 = w_1[0] * (t47 * t29 + t48 * t35 + t49 * t39) * t20;
  t61 = w_1[0] * (t55 * t29 + t56 * t35 + t57 * t39) * t20;
  t62 = w_1[0] * (t33 * t31 + t37 * t36 + t41 * t40) * t20;
  t63 = w_1[0] * (t47 * t31 + t48 * t36 + t49 * t40) * t20;
  t64 = w_1[0] * (t55 * t31 + t56 * t36 + t57 * t40) * t20;
  for (int32_t j1_0 = 0; j1_0 <= 2; ++j1_0)
  {
    t66[j1_0] = t65[3 * j1_0] * t64 + t65[1 + 3 * j1_0] * t63 + t65[2 + 3 * j1_0] * t62;
    t67[j1_0] = t65[3 * j1_0] * t61 + t65[1 + 3 * j1_0] * t60 + t65[2 + 3 * j1_0] * t59;
    t68[j1_0] = t65[3 * j1_0] * t58 + t65[1 + 3 * j1_0] * t50 + t65[2 + 3 * j1_0] * t42;
  }
  for (int32_t ip_0 = 0; ip_0 <= 3; ++ip_0)
  {
    t71 = (double) (0.0);
    t70 = (double) (0.0);
    t69 = (double) (0.0);
    for (int32_t i = 0; i <= 3; ++i)
    {
      t69 = t69 + t24[ip_0 + 4 * i] * w_0[2 + 3 * i];
      t70 = t70 + t24[ip_0 + 4 * i] * w_0[1 + 3 * i];
      t71 = t71 + t24[ip_0 + 4 * i] * w_0[3 * i];
    }
    t72 = t19[ip_0] * (t71 * t33 + t70 * t37 + t69 * t41);
    t73 = t19[ip_0] * (t71 * t47 + t70 * t48 + t69 * t49);
    t74 = t19[ip_0] * (t71 * t55 + t70 * t56 + t69 * t57);
    for (int32_t j1_1 = 0; j1_1 <= 2; ++j1_1)
      t75[j1_1] = t65[3 * j1_1] * t74 + t65[1 + 3 * j1_1] * t73 + t65[2 + 3 * j1_1] * t72;
    for (int32_t j0_0 = 0; j0_0 <= 3; ++j0_0)
      for (int32_t j1_2 = 0; j1_2 <= 2; ++j1_2)
        t76[3 * j0_0 + j1_2] = t76[3 * j0_0 + j1_2] + t24[ip_0 + 4 * j0_0] * t75[j1_2];
  }
  for (int32_t j0_1 = 0; j0_1 <= 3; ++j0_1)
    for (int32_t j1_3 = 0; j1_3 <= 2; ++j1_3)
      A[3 * j0_1 + j1_3] = A[3 * j0_1 + j1_3] + t21[j0_1] * t68[j1_3] + t22[j0_1] * t67[j1_3] + t23[j0_1] * t66[j1_3] + t76[3 * j0_1 + j1_3];

}
