// Calls the input and the output on data chosen to hurt, and compares them entry by entry.
#include "bounded.hpp"
#include <math.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>

using namespace bounded;

// Each case defines these.
extern "C" {
using Kernel = void(void **arguments, int trial);
Kernel driver_call_input, driver_call_output, driver_call_bounded;
// A letter for each parameter: `d` for doubles, `f` for floats, `-` for the rest.
extern const char driver_types[];
extern const int driver_length, driver_output_parameter, driver_multiplies_out, driver_has_si_units;
// How far apart the entries lie that the case most wants equal or opposite.
extern const int driver_period;
}

namespace {

enum Pattern { POSITIVE, SIGNED, ZERO, UNIFORM, EQUAL, OPPOSITE, NEARLY_OPPOSITE, NEAR_MINUS_ONE, FAR, SPARSE, PATTERNS };
const char *const NAMES[] = {"positive", "of both signs",   "zero",    "uniform", "equal",
                             "opposite", "nearly opposite", "near -1", "far",     "sparse"};
const double DENSITY = 1e24, VOLUME = 1e-27;
const int LONGEST_OTHER_PERIOD = 10;
const int TRIALS = 120, MOST_PARAMETERS = 1000;
// A large kernel stops here, once each pattern has had its turn.
const long MOST_OPERATIONS = 1000000;
// A call that computes for this long counts as one that crashed.
const int HANG_SECONDS = 60;

uint64_t state = 1;
sigjmp_buf on_signal;

double uniform() {
  state = state * 6364136223846793005ULL + 1442695040888963407ULL;
  return (state >> 11) / 9007199254740992.0;
}

int below(int bound) { return int(uniform() * bound); }

double entry(Pattern pattern, const double *before, int at, int period, bool is_single) {
  const double fresh = 0.25 + uniform(), either = below(2) ? fresh : -fresh, near = is_single ? 1e-5 : 1e-9;
  switch (pattern) {
    case SIGNED: return either;
    case ZERO: return 0;
    case UNIFORM: return at ? before[0] : fresh;
    case EQUAL: return at < period ? either : before[at - period];
    case OPPOSITE: return at < period ? fresh : -before[at - period];
    case NEARLY_OPPOSITE: return at < period ? fresh : -before[at - period] * (1 + near * either);
    case NEAR_MINUS_ONE: return -1 + near * fresh;
    case FAR: return (is_single ? 1e2 : 1e6) + fresh;
    case SPARSE: return below(2) ? either : 0;
    default: return fresh;
  }
}

struct Argument {
  bool is_single;
  Pattern pattern;
  double scale;
  double *values;
  void *reals;
  Number *numbers;

  void choose(int period) {
    for (int at = 0; at < driver_length; ++at) values[at] = entry(pattern, values, at, period, is_single);
    for (int at = 0; at < driver_length; ++at) values[at] = is_single ? float(scale * values[at]) : scale * values[at];
  }

  void *as_reals() const {
    for (int at = 0; at < driver_length; ++at) {
      if (is_single) ((float *)reals)[at] = values[at];
      else ((double *)reals)[at] = values[at];
    }
    return reals;
  }

  void *as_numbers() const {
    bounded_fill(numbers, values, driver_length, is_single);
    return numbers;
  }
};

Argument arguments[MOST_PARAMETERS];
double *expected, *actual;

template <class Entry> Entry *array() { return (Entry *)calloc(driver_length, sizeof(Entry)); }

bool is_input(int at) { return driver_types[at] != '-' && at != driver_output_parameter; }

void choose_data(int trial) {
  const int period = trial < PATTERNS || below(2) ? driver_period : 1 + below(LONGEST_OTHER_PERIOD);
  // The first trials give each pattern to every argument at once, and later ones mix and scale them.
  const bool mixes = trial >= 3 * PATTERNS, scales = mixes && trial % 2;
  for (int at = 0; driver_types[at]; ++at) {
    Argument &argument = arguments[at];
    const double decades = argument.is_single ? 2 : 8;
    argument.pattern = Pattern(mixes ? below(PATTERNS) : trial % PATTERNS);
    argument.scale = scales && argument.pattern != FAR ? ::pow(10, decades * (2 * uniform() - 1)) : 1;
    if (driver_has_si_units) argument.scale *= at == 1 ? DENSITY : at == 2 ? VOLUME : 1;
    // What the output already holds would hide its small entries, so only one trial has any.
    if (!is_input(at)) argument.pattern = trial ? ZERO : POSITIVE;
    argument.choose(period);
  }
}

// Returns whether the call ended without a signal. The parameter `null` gets a null pointer.
bool survives(Kernel kernel, int trial, int null, double *tensor) {
  static void *pointers[MOST_PARAMETERS];
  for (int at = 0; driver_types[at]; ++at)
    pointers[at] = at == null ? nullptr : tensor ? arguments[at].as_reals() : arguments[at].as_numbers();
  if (sigsetjmp(on_signal, 1)) return false;
  const itimerval limit = {{0, 0}, {HANG_SECONDS, 0}}, never = {};
  setitimer(ITIMER_VIRTUAL, &limit, nullptr);
  kernel(pointers, trial);
  setitimer(ITIMER_VIRTUAL, &never, nullptr);
  const Argument &output = arguments[driver_output_parameter];
  for (int at = 0; tensor && at < driver_length; ++at)
    tensor[at] = output.is_single ? ((float *)output.reals)[at] : ((double *)output.reals)[at];
  return true;
}

[[noreturn]] void fail(int trial) {
  printf(", in trial %d, on data that are", trial);
  for (int at = 0; driver_types[at]; ++at)
    if (is_input(at)) printf(" [%s, times %.1g]", NAMES[arguments[at].pattern], arguments[at].scale);
  exit(1);
}

// Returns whether the input is defined on this trial's data.
bool compare(int trial) {
  const int none = -1;
  if (!survives(driver_call_bounded, trial, none, nullptr) || !survives(driver_call_input, trial, none, expected)) return false;
  if (!survives(driver_call_output, trial, none, actual)) {
    printf("the output crashes or hangs");
    fail(trial);
  }
  const Number *numbers = arguments[driver_output_parameter].numbers;
  const long wrong = bounded_first_wrong(numbers, expected, actual, driver_length);
  if (wrong != none) {
    printf("entry %ld is %.17g, not %.17g within %.1e", wrong, actual[wrong], expected[wrong], numbers[wrong].error);
    fail(trial);
  }
  for (int null = 0; driver_types[null]; ++null) {
    if (is_input(null) && survives(driver_call_input, trial, null, expected) && !survives(driver_call_output, trial, null, actual)) {
      printf("the output reads parameter %d, which the input leaves alone", null);
      fail(trial);
    }
  }
  return true;
}

}  // namespace

// The status is 0 if the kernels agree, 1 if they differ, and 2 if the input was defined on no data.
int main() {
  const int signals[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP, SIGVTALRM};
  for (const int number : signals) signal(number, [](int) { siglongjmp(on_signal, 1); });
  for (int at = 0; driver_types[at]; ++at)
    arguments[at] = {driver_types[at] == 'f', ZERO, 1, array<double>(), array<double>(), array<Number>()};
  expected = array<double>();
  actual = array<double>();
  bounded_begin(arguments[driver_output_parameter].is_single, driver_multiplies_out);
  int compared = 0;
  for (int trial = 0; trial < TRIALS && (trial < PATTERNS || bounded_operations() < MOST_OPERATIONS); ++trial) {
    choose_data(trial);
    compared += compare(trial);
  }
  return compared ? 0 : 2;
}
