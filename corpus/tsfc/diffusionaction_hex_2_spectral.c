#include <stdint.h>
#include <stdbool.h>
#include <math.h>

void form_cell_integral(double *__restrict__ A, double const *__restrict__ coords_0, double const *__restrict__ w_0, double const *__restrict__ w_1)
{
  double t0;
  double t1;
  double t10;
  double t100;
  double t101;
  double t102;
  double t103;
  double t104;
  double t105;
  double t106;
  double t107[3];
  double t108[3];
  double t109[3];
  double t11;
  double t110[3];
  double t111;
  double t112;
  double t113;
  double t114;
  double t115;
  double t116;
  double t117;
  double t118;
  double t119;
  double t12;
  double t120;
  double t121;
  double t122;
  double t123;
  double t124;
  double t125;
  double t126;
  double t127;
  double t128;
  double t129;
  double t13;
  double t130;
  double t131;
  double t132;
  double t133;
  double t134;
  double t135;
  double t136;
  double t137;
  double t138;
  double t139;
  double t14;
  double t140;
  double t141;
  double t142;
  double t143;
  double t144;
  double t145;
  double t146;
  double t147;
  double t148;
  double t149;
  double t15;
  double t150;
  double t151;
  double t152;
  double t153[3];
  double t154[3];
  double t155[3];
  double t156[3 * 3];
  double t157[3 * 3];
  double t16;
  double t17;
  double t18;
  double t19;
  double t2;
  double t20;
  double t21;
  double t22;
  double t23;
  double t24;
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
  double t48[3 * 3] = { 0.6872983346207417, 0.0, -0.0872983346207417, 0.4, 1.0, 0.4, -0.0872983346207417, 0.0, 0.6872983346207417 };
  double t49[3 * 3] = { -2.549193338482967, -1.0, 0.5491933384829668, 3.0983866769659336, 0.0, -3.0983866769659336, -0.5491933384829669, 1.0, 2.549193338482967 };
  double t5;
  double t50[3] = { 0.8872983346207416, 0.5, 0.1127016653792583 };
  double t51[3] = { 0.1127016653792583, 0.5, 0.8872983346207416 };
  double t52[3] = { 0.2777777777777779, 0.4444444444444444, 0.2777777777777779 };
  double t53[3] = { 0.6872983346207417, 0.0, -0.0872983346207417 };
  double t54[3] = { 0.4, 1.0, 0.4 };
  double t55[3] = { -0.0872983346207417, 0.0, 0.6872983346207417 };
  double t56[3] = { -2.549193338482967, -1.0, 0.5491933384829668 };
  double t57[3] = { 3.0983866769659336, 0.0, -3.0983866769659336 };
  double t58[3] = { -0.5491933384829669, 1.0, 2.549193338482967 };
  double t59;
  double t6;
  double t60;
  double t61;
  double t62;
  double t63;
  double t64;
  double t65[3 * 3];
  double t66[3 * 3];
  double t67[3 * 3];
  double t68;
  double t69;
  double t7;
  double t70;
  double t71;
  double t72;
  double t73;
  double t74;
  double t75;
  double t76;
  double t77;
  double t78;
  double t79;
  double t8;
  double t80;
  double t81;
  double t82;
  double t83;
  double t84;
  double t85;
  double t86;
  double t87;
  double t88;
  double t89;
  double t9;
  double t90;
  double t91;
  double t92;
  double t93;
  double t94;
  double t95;
  double t96;
  double t97;
  double t98;
  double t99;

  t0 = -1.0 * coords_0[12];
  t1 = t0 + coords_0[18];
  t2 = -1.0 * coords_0[0];
  t3 = t2 + coords_0[6];
  t4 = -1.0 * coords_0[15] + coords_0[21];
  t5 = -1.0 * coords_0[3];
  t6 = t5 + coords_0[9];
  t7 = -1.0 * coords_0[14];
  t8 = t7 + coords_0[20];
  t9 = -1.0 * coords_0[2];
  t10 = t9 + coords_0[8];
  t11 = -1.0 * coords_0[17] + coords_0[23];
  t12 = -1.0 * coords_0[5];
  t13 = t12 + coords_0[11];
  t14 = -1.0 * coords_0[13];
  t15 = t14 + coords_0[19];
  t16 = -1.0 * coords_0[1];
  t17 = t16 + coords_0[7];
  t18 = -1.0 * coords_0[16] + coords_0[22];
  t19 = -1.0 * coords_0[4];
  t20 = t19 + coords_0[10];
  t21 = t0 + coords_0[15];
  t22 = t2 + coords_0[3];
  t23 = -1.0 * coords_0[18] + coords_0[21];
  t24 = -1.0 * coords_0[6];
  t25 = t24 + coords_0[9];
  t26 = t7 + coords_0[17];
  t27 = t9 + coords_0[5];
  t28 = -1.0 * coords_0[20] + coords_0[23];
  t29 = -1.0 * coords_0[8];
  t30 = t29 + coords_0[11];
  t31 = t14 + coords_0[16];
  t32 = t16 + coords_0[4];
  t33 = -1.0 * coords_0[19] + coords_0[22];
  t34 = -1.0 * coords_0[7];
  t35 = t34 + coords_0[10];
  t36 = t29 + coords_0[20];
  t37 = t9 + coords_0[14];
  t38 = -1.0 * coords_0[11] + coords_0[23];
  t39 = t12 + coords_0[17];
  t40 = t34 + coords_0[19];
  t41 = t16 + coords_0[13];
  t42 = -1.0 * coords_0[10] + coords_0[22];
  t43 = t19 + coords_0[16];
  t44 = t24 + coords_0[18];
  t45 = t2 + coords_0[12];
  t46 = -1.0 * coords_0[9] + coords_0[21];
  t47 = t5 + coords_0[15];
  for (int32_t ip1 = 0; ip1 <= 2; ++ip1)
  {
    t59 = t50[ip1] * t47 + t51[ip1] * t46;
    t60 = t50[ip1] * t45 + t51[ip1] * t44;
    t61 = t50[ip1] * t43 + t51[ip1] * t42;
    t62 = t50[ip1] * t41 + t51[ip1] * t40;
    t63 = t50[ip1] * t39 + t51[ip1] * t38;
    t64 = t50[ip1] * t37 + t51[ip1] * t36;
    for (int32_t ip2 = 0; ip2 <= 2; ++ip2)
    {
      t65[3 * ip1 + ip2] = t50[ip2] * t64 + t51[ip2] * t63;
      t66[3 * ip1 + ip2] = t50[ip2] * t62 + t51[ip2] * t61;
      t67[3 * ip1 + ip2] = t50[ip2] * t60 + t51[ip2] * t59;
    }
  }
  for (int32_t ip0 = 0; ip0 <= 2; ++ip0)
  {
    t68 = t50[ip0] * t35 + t51[ip0] * t33;
    t69 = t50[ip0] * t32 + t51[ip0] * t31;
    t70 = t53[ip0] * w_1[6] + t54[ip0] * w_1[15] + t55[ip0] * w_1[24];
    t71 = t53[ip0] * w_1[3] + t54[ip0] * w_1[12] + t55[ip0] * w_1[21];
    t72 = t53[ip0] * w_1[0] + t54[ip0] * w_1[9] + t55[ip0] * w_1[18];
    t73 = t53[ip0] * w_1[7] + t54[ip0] * w_1[16] + t55[ip0] * w_1[25];
    t74 = t53[ip0] * w_1[4] + t54[ip0] * w_1[13] + t55[ip0] * w_1[22];
    t75 = t53[ip0] * w_1[1] + t54[ip0] * w_1[10] + t55[ip0] * w_1[19];
    t76 = t53[ip0] * w_1[8] + t54[ip0] * w_1[17] + t55[ip0] * w_1[26];
    t77 = t53[ip0] * w_1[5] + t54[ip0] * w_1[14] + t55[ip0] * w_1[23];
    t78 = t53[ip0] * w_1[2] + t54[ip0] * w_1[11] + t55[ip0] * w_1[20];
    t79 = t56[ip0] * w_0[6] + t57[ip0] * w_0[15] + t58[ip0] * w_0[24];
    t80 = t56[ip0] * w_0[3] + t57[ip0] * w_0[12] + t58[ip0] * w_0[21];
    t81 = t56[ip0] * w_0[0] + t57[ip0] * w_0[9] + t58[ip0] * w_0[18];
    t82 = t56[ip0] * w_0[7] + t57[ip0] * w_0[16] + t58[ip0] * w_0[25];
    t83 = t56[ip0] * w_0[4] + t57[ip0] * w_0[13] + t58[ip0] * w_0[22];
    t84 = t56[ip0] * w_0[1] + t57[ip0] * w_0[10] + t58[ip0] * w_0[19];
    t85 = t56[ip0] * w_0[8] + t57[ip0] * w_0[17] + t58[ip0] * w_0[26];
    t86 = t56[ip0] * w_0[5] + t57[ip0] * w_0[14] + t58[ip0] * w_0[23];
    t87 = t56[ip0] * w_0[2] + t57[ip0] * w_0[11] + t58[ip0] * w_0[20];
    t88 = t50[ip0] * t30 + t51[ip0] * t28;
    t89 = t50[ip0] * t27 + t51[ip0] * t26;
    t90 = t53[ip0] * w_0[6] + t54[ip0] * w_0[15] + t55[ip0] * w_0[24];
    t91 = t53[ip0] * w_0[3] + t54[ip0] * w_0[12] + t55[ip0] * w_0[21];
    t92 = t53[ip0] * w_0[0] + t54[ip0] * w_0[9] + t55[ip0] * w_0[18];
    t93 = t53[ip0] * w_0[7] + t54[ip0] * w_0[16] + t55[ip0] * w_0[25];
    t94 = t53[ip0] * w_0[4] + t54[ip0] * w_0[13] + t55[ip0] * w_0[22];
    t95 = t53[ip0] * w_0[1] + t54[ip0] * w_0[10] + t55[ip0] * w_0[19];
    t96 = t53[ip0] * w_0[8] + t54[ip0] * w_0[17] + t55[ip0] * w_0[26];
    t97 = t53[ip0] * w_0[5] + t54[ip0] * w_0[14] + t55[ip0] * w_0[23];
    t98 = t53[ip0] * w_0[2] + t54[ip0] * w_0[11] + t55[ip0] * w_0[20];
    t99 = t50[ip0] * t25 + t51[ip0] * t23;
    t100 = t50[ip0] * t22 + t51[ip0] * t21;
    t101 = t50[ip0] * t20 + t51[ip0] * t18;
    t102 = t50[ip0] * t17 + t51[ip0] * t15;
    t103 = t50[ip0] * t13 + t51[ip0] * t11;
    t104 = t50[ip0] * t10 + t51[ip0] * t8;
    t105 = t50[ip0] * t6 + t51[ip0] * t4;
    t106 = t50[ip0] * t3 + t51[ip0] * t1;
    for (int32_t ip2_0 = 0; ip2_0 <= 2; ++ip2_0)
    {
      t107[ip2_0] = t50[ip2_0] * t106 + t51[ip2_0] * t105;
      t108[ip2_0] = -1.0 * t107[ip2_0];
      t109[ip2_0] = t50[ip2_0] * t104 + t51[ip2_0] * t103;
      t110[ip2_0] = t50[ip2_0] * t102 + t51[ip2_0] * t101;
    }
    for (int32_t j1 = 0; j1 <= 2; ++j1)
      for (int32_t j2 = 0; j2 <= 2; ++j2)
      {
        t157[3 * j1 + j2] = (double) (0.0);
        t156[3 * j1 + j2] = (double) (0.0);
      }
    for (int32_t ip1_0 = 0; ip1_0 <= 2; ++ip1_0)
    {
      t111 = t50[ip1_0] * t100 + t51[ip1_0] * t99;
      t112 = -1.0 * t111;
      t113 = t53[ip1_0] * t98 + t54[ip1_0] * t97 + t55[ip1_0] * t96;
      t114 = t53[ip1_0] * t95 + t54[ip1_0] * t94 + t55[ip1_0] * t93;
      t115 = t53[ip1_0] * t92 + t54[ip1_0] * t91 + t55[ip1_0] * t90;
      t116 = t56[ip1_0] * t98 + t57[ip1_0] * t97 + t58[ip1_0] * t96;
      t117 = t56[ip1_0] * t95 + t57[ip1_0] * t94 + t58[ip1_0] * t93;
      t118 = t56[ip1_0] * t92 + t57[ip1_0] * t91 + t58[ip1_0] * t90;
      t119 = t50[ip1_0] * t89 + t51[ip1_0] * t88;
      t120 = -1.0 * t119;
      t121 = t53[ip1_0] * t87 + t54[ip1_0] * t86 + t55[ip1_0] * t85;
      t122 = t53[ip1_0] * t84 + t54[ip1_0] * t83 + t55[ip1_0] * t82;
      t123 = t53[ip1_0] * t81 + t54[ip1_0] * t80 + t55[ip1_0] * t79;
      t124 = t53[ip1_0] * t78 + t54[ip1_0] * t77 + t55[ip1_0] * t76;
      t125 = t53[ip1_0] * t75 + t54[ip1_0] * t74 + t55[ip1_0] * t73;
      t126 = t53[ip1_0] * t72 + t54[ip1_0] * t71 + t55[ip1_0] * t70;
      t127 = t50[ip1_0] * t69 + t51[ip1_0] * t68;
      t128 = t52[ip0] * t52[ip1_0];
      for (int32_t j2_0 = 0; j2_0 <= 2; ++j2_0)
      {
        t155[j2_0] = (double) (0.0);
        t154[j2_0] = (double) (0.0);
        t153[j2_0] = (double) (0.0);
      }
      for (int32_t ip2_1 = 0; ip2_1 <= 2; ++ip2_1)
      {
        t129 = t110[ip2_1] * t119 + -1.0 * t127 * t109[ip2_1];
        t130 = t127 * t65[3 * ip1_0 + ip2_1];
        t131 = t66[3 * ip1_0 + ip2_1] * t109[ip2_1] + -1.0 * t110[ip2_1] * t65[3 * ip1_0 + ip2_1];
        t132 = t67[3 * ip1_0 + ip2_1] * t129 + (t66[3 * ip1_0 + ip2_1] * t119 + -1.0 * t130) * t108[ip2_1] + t111 * t131;
        t133 = t128 * t52[ip2_1] * fabs(t132) * (t53[ip2_1] * t126 + t54[ip2_1] * t125 + t55[ip2_1] * t124);
        t134 = 1.0 / t132;
        t135 = t129 * t134;
        t136 = t53[ip2_1] * t123 + t54[ip2_1] * t122 + t55[ip2_1] * t121;
        t137 = (t130 + t66[3 * ip1_0 + ip2_1] * t120) * t134;
        t138 = t53[ip2_1] * t118 + t54[ip2_1] * t117 + t55[ip2_1] * t116;
        t139 = t131 * t134;
        t140 = t56[ip2_1] * t115 + t57[ip2_1] * t114 + t58[ip2_1] * t113;
        t141 = t135 * t136 + t137 * t138 + t139 * t140;
        t142 = (t111 * t109[ip2_1] + t119 * t108[ip2_1]) * t134;
        t143 = (t67[3 * ip1_0 + ip2_1] * t119 + t65[3 * ip1_0 + ip2_1] * t112) * t134;
        t144 = (t107[ip2_1] * t65[3 * ip1_0 + ip2_1] + -1.0 * t67[3 * ip1_0 + ip2_1] * t109[ip2_1]) * t134;
        t145 = t142 * t136 + t143 * t138 + t144 * t140;
        t146 = (t107[ip2_1] * t127 + -1.0 * t111 * t110[ip2_1]) * t134;
        t147 = (t111 * t66[3 * ip1_0 + ip2_1] + -1.0 * t67[3 * ip1_0 + ip2_1] * t127) * t134;
        t148 = (t67[3 * ip1_0 + ip2_1] * t110[ip2_1] + -1.0 * t107[ip2_1] * t66[3 * ip1_0 + ip2_1]) * t134;
        t149 = t146 * t136 + t147 * t138 + t148 * t140;
        t150 = t133 * (t141 * t139 + t145 * t144 + t149 * t148);
        t151 = t133 * (t141 * t137 + t145 * t143 + t149 * t147);
        t152 = t133 * (t141 * t135 + t145 * t142 + t149 * t146);
        for (int32_t j2_1 = 0; j2_1 <= 2; ++j2_1)
        {
          t153[j2_1] = t153[j2_1] + t48[ip2_1 + 3 * j2_1] * t152;
          t154[j2_1] = t154[j2_1] + t48[ip2_1 + 3 * j2_1] * t151;
          t155[j2_1] = t155[j2_1] + t49[ip2_1 + 3 * j2_1] * t150;
        }
      }
      for (int32_t j1_0 = 0; j1_0 <= 2; ++j1_0)
        for (int32_t j2_2 = 0; j2_2 <= 2; ++j2_2)
        {
          t156[3 * j1_0 + j2_2] = t156[3 * j1_0 + j2_2] + t48[ip1_0 + 3 * j1_0] * t153[j2_2];
          t157[3 * j1_0 + j2_2] = t157[3 * j1_0 + j2_2] + t49[ip1_0 + 3 * j1_0] * t154[j2_2] + t48[ip1_0 + 3 * j1_0] * t155[j2_2];
        }
    }
    for (int32_t j0 = 0; j0 <= 2; ++j0)
      for (int32_t j1_1 = 0; j1_1 <= 2; ++j1_1)
        for (int32_t j2_3 = 0; j2_3 <= 2; ++j2_3)
          A[9 * j0 + 3 * j1_1 + j2_3] = A[9 * j0 + 3 * j1_1 + j2_3] + t49[ip0 + 3 * j0] * t156[3 * j1_1 + j2_3] + t48[ip0 + 3 * j0] * t157[3 * j1_1 + j2_3];
  }

}
