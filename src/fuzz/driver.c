/* Calls both kernels on the same arguments. The fuzzer defines the macros in capitals. */
#include <math.h>
#include <stdio.h>

static unsigned long long driver_state;
static double driver_noise;
static double driver_results[4][LENGTH];

static double driver_uniform(void) {
  driver_state = driver_state * 6364136223846793005ULL + 1442695040888963407ULL;
  return (double)(driver_state >> 11) / 9007199254740992.0;
}

#define FILL(array)                                                        \
  for (int at = 0; at < LENGTH; ++at) {                                    \
    const double value = 0.25 + driver_uniform();                          \
    array[at] = value * (1 + driver_noise * (driver_uniform() - 0.5));     \
  }

int main(void) {
  /* Runs 2 and 3 shake the inputs, to show how much of a difference the problem's own condition explains. */
  for (int run = 0; run < 4; ++run) {
    driver_state = 1;
    driver_noise = run < 2 ? 0 : (run == 2 ? 100 : -170) * EPSILON;
    DECLARE
    if (run == 1) driver_output(ARGUMENTS);
    else driver_input(ARGUMENTS);
    for (int at = 0; at < LENGTH; ++at) driver_results[run][at] = OUTPUT[at];
  }
  double allowed = 0;
  for (int at = 0; at < LENGTH; ++at) {
    const double expected = driver_results[0][at];
    const double shaken = fabs(driver_results[2][at] - expected) + fabs(driver_results[3][at] - expected);
    if (!isfinite(shaken)) return 0;
    allowed = fmax(allowed, 100 * shaken + 1e3 * EPSILON * fabs(expected));
  }
  for (int at = 0; at < LENGTH; ++at) {
    if (!(fabs(driver_results[1][at] - driver_results[0][at]) <= allowed)) {
      printf("entry %d is %.17g, not %.17g\n", at, driver_results[1][at], driver_results[0][at]);
      return 1;
    }
  }
  return 0;
}
