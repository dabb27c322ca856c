// What the library tells drmax of a call, beside what any ASL solver sees. It is plain C, since the two may come from
// different builds; a change needs a new name.
#pragma once

#include <cstddef>

namespace drmax::functions {

struct Offer {
  double benefit;
  int site;
};

enum class Table : int { kOther, kLogDet, kTraceInverse, kSoftmax };

// While each argument is between 0 and `upper`, the function is DR-submodular, unless it is the trace of an inverse.
// Threads may call it side by side.
struct Description {
  void* handle;
  double (*evaluate)(const void* handle, const double* x, double* gradient, std::size_t size);
  void (*release)(void* handle);
  double upper;
  int is_multilinear;
  // For facility location: client k has the offers from firsts[k] to firsts[k + 1], the best first.
  std::size_t clients;
  const std::size_t* firsts;
  const Offer* offers;
  // For a criterion of a matrix: the entries of that, column by column, with a column for each weight.
  Table table;
  const double* entries;
  std::size_t entry_count;
};

// `function` and `data` are as they were given to ASL, and `strings` are the call's. It returns 0 if the function is
// not this library's, or the call is wrong.
using Describe = int(void* function, void* data, const char* const* strings, int string_count, int numbers,
                     Description* description);
inline constexpr const char* kDescribe = "drmax_describe_call_2";

}  // namespace drmax::functions
