/* For `make run`: compares two versions of one FFCx kernel, and times them side by side. */
#include <math.h>
#include <stdio.h>

typedef void kernel(void *, void *, void *, void *, void *, void *, void *, void *);
kernel before, after;
double seconds_per_call(kernel *run, void *(*arguments)[8], long cells, long tensor_bytes, long calls);

enum { ENTRIES = 1 << 14 };
static double tensors[2][ENTRIES], w[ENTRIES], x[12] = {0.1, 0, 0, 1, 0.1, 0, 0, 0.9, 0.2, 0.1, 0, 1};
static int zeros[2];

int main(void) {
  kernel *versions[2] = {before, after};
  double best[2] = {INFINITY, INFINITY}, largest = 0, difference = 0;
  long used = 0;
  for (int at = 0; at < ENTRIES; ++at) w[at] = 1 + 0.1 * sin(at);
  for (int side = 0; side < 2; ++side) versions[side](tensors[side], w, w, x, zeros, zeros, NULL, NULL);
  for (int at = 0; at < ENTRIES; ++at) {
    largest = fmax(largest, fabs(tensors[0][at]));
    difference = fmax(difference, fabs(tensors[0][at] - tensors[1][at]));
    if (tensors[0][at] != 0) used = at + 1;
  }
  for (int round = 0; round < 20; ++round) {
    void *arguments[1][8] = {{tensors[0], w, w, x, zeros, zeros, NULL, NULL}};
    best[round % 2] = fmin(best[round % 2], seconds_per_call(versions[round % 2], arguments, 1, used * sizeof(double), 200));
  }
  printf("at -O2: %.0f ns before, %.0f ns after: a speed-up of %.1fx; the tensors differ by %.0e of the largest entry\n",
         1e9 * best[0], 1e9 * best[1], best[0] / best[1], difference / largest);
  return !(difference <= 1e-11 * largest);
}
