#define _POSIX_C_SOURCE 200809L
#include <string.h>
#include <time.h>

typedef void kernel(void *, void *, void *, void *, void *, void *, void *, void *);

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

/* Calls a kernel as an assembler does: clears the element tensor, which is the first argument, and then fills it. */
double seconds_per_call(kernel *run, void *(*arguments)[8], long cells, long tensor_bytes, long calls) {
  const double start = now();
  for (long call = 0, cell = 0; call < calls; ++call, cell = cell + 1 == cells ? 0 : cell + 1) {
    void **a = arguments[cell];
    memset(a[0], 0, tensor_bytes);
    run(a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7]);
  }
  return (now() - start) / calls;
}

/* Operations a second, from independent chains of multiply-adds in the widest vectors. */
double peak(void) {
#ifdef __AVX512F__
  typedef double vector __attribute__((vector_size(64)));
#else
  typedef double vector __attribute__((vector_size(32)));
#endif
  enum { CHAINS = 12, STEPS = 2000000 };
  volatile double seed = 0.5;
  vector sums[CHAINS], half = seed - (vector){0};
  for (int chain = 0; chain < CHAINS; ++chain) sums[chain] = half * (double)chain;
  const double start = now();
  for (long step = 0; step < STEPS; ++step)
#pragma GCC unroll 12
    for (int chain = 0; chain < CHAINS; ++chain) sums[chain] = sums[chain] * half + half;
  for (int chain = 0; chain < CHAINS; ++chain) half += sums[chain];
  for (unsigned lane = 0; lane < sizeof(vector) / sizeof(double); ++lane) seed += half[lane];
  return 2.0 * CHAINS * STEPS * (sizeof(vector) / sizeof(double)) / (now() - start);
}
