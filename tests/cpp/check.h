// All the framework that the C++ tests need: checks that count their failures, and a closing line.
#pragma once

#include <cmath>
#include <cstdio>
#include <stdexcept>

#define CHECK(condition) ::check::record(condition, __FILE__, __LINE__, #condition)
#define CHECK_NEAR(actual, expected, tolerance) \
  ::check::record(::check::near(actual, expected, tolerance), __FILE__, __LINE__, #actual " is near " #expected)
#define CHECK_REFUSED(statement) \
  ::check::record(::check::refused([&] { statement; }), __FILE__, __LINE__, #statement " is refused")

namespace check {

inline int failed_checks = 0, passed_tests = 0, failed_tests = 0;

inline void record(bool passed, const char* file, int line, const char* claim) {
  constexpr int kMostShown = 20;
  if (!passed && ++failed_checks <= kMostShown) std::printf("%s:%d: not true: %s\n", file, line, claim);
}

// The tolerance is absolute near zero and relative beyond one.
inline bool near(double actual, double expected, double tolerance) {
  return std::abs(actual - expected) <= tolerance * (1 + std::abs(expected));
}

template <class Work>
bool refused(const Work& work) {
  try {
    work();
  } catch (const std::invalid_argument&) {
    return true;
  }
  return false;
}

template <class Test>
void run(const char* group, const char* name, const Test& test) {
  const int before = failed_checks;
  test();
  ++(failed_checks == before ? passed_tests : failed_tests);
  std::printf("%s %s: %s\n", group, name, failed_checks == before ? "ok" : "FAILED");
}

// The exit status of main().
inline int finish() {
  std::printf("%d passed, %d failed\n", passed_tests, failed_tests);
  return failed_checks == 0 ? 0 : 1;
}

}  // namespace check
