#include "nlreader/header.h"

#include <fmt/format.h>

#include <array>
#include <bit>
#include <climits>

#include "nlreader/size_limits.h"
#include "nlreader/tokens.h"

namespace drmax::nl {
namespace {

// One line of counts. Old files leave out the last ones, which are then 0.
class Line {
 public:
  Line(Tokens& tokens, int least) : tokens_(tokens) {
    tokens.begin("the rest of its ten-line header");
    while (size_ < least || (size_ < counts_.size() && tokens.has_more_words())) {
      counts_[size_++] = tokens.count("a count of the header", INT_MAX);
    }
    has_comment_ = tokens.has_comment();
    tokens.end();
  }

  int operator[](int k) const { return counts_[k]; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool has_comment() const { return has_comment_; }

  [[nodiscard]] int limited(int k, const char* what, int most) const {
    if (counts_[k] <= most) return counts_[k];
    tokens_.fail(fmt::format("the header declares {} {}, and the limit is {}", counts_[k], what, most));
  }

 private:
  Tokens& tokens_;
  std::array<int, 10> counts_{};
  int size_ = 0;
  bool has_comment_ = false;
};

void read_options(Tokens& tokens, Header& header) {
  constexpr int kMostOptions = 9;
  const int count = tokens.has_more_words() ? tokens.count("the number of options", kMostOptions) : 0;
  if (count > 0) header.options.assign(count, 0);
  for (int k = 0; k < count && tokens.has_more_words(); ++k) header.options[k] = tokens.integer("an option");
  if (header.has_bound_tolerance() && tokens.has_more_words()) header.bound_tolerance = tokens.number("a tolerance");
  while (tokens.has_more_words()) tokens.name("an option");
  tokens.end();
}

}  // namespace

Header read_header(Tokens& tokens) {
  Header header;
  const bool binary = tokens.encoding().binary;
  tokens.key("a header");
  read_options(tokens, header);

  const Line sizes(tokens, 3);
  header.variables = sizes.limited(0, "variables", kMostVariables);
  header.rows = sizes.limited(1, "rows", kMostRows);
  header.objectives = sizes.limited(2, "objectives", kMostRows);
  header.logical_rows = sizes.limited(5, "logical constraints", kMostRows);
  if (header.variables == 0) tokens.fail("the model has no variables, so there is nothing to solve");

  const Line nonlinear_rows(tokens, 2);  // we go by the expressions themselves
  const Line network_rows(tokens, 2);
  const Line nonlinear_variables(tokens, 2);
  const Line features(tokens, 2);
  header.functions = features.limited(1, "imported functions", kMostRows);
  header.wants_suffixes = (features[3] & 1) != 0;
  constexpr int kOurByteOrder = std::endian::native == std::endian::little ? 1 : 2;
  const int byte_order = features[2];
  if (binary && byte_order > 2) tokens.fail("the numbers are not in IEEE format. Write the file as text");

  const Line discrete(tokens, 2);
  header.nonlinear = {nonlinear_variables[2], nonlinear_variables[0], nonlinear_variables[1]};
  header.integers = {discrete[2], discrete[3], discrete[4]};
  header.linear_integers = std::int64_t{discrete[0]} + discrete[1];
  header.looks_like_jump = !sizes.has_comment() && sizes.size() == 6 && nonlinear_rows.size() == 2;

  const Line nonzeros(tokens, 2);
  header.row_nonzeros = nonzeros.limited(0, "nonzeros in the rows", kMostNonzeros);
  header.objective_nonzeros = nonzeros.limited(1, "nonzeros in the objectives", kMostNonzeros);

  const Line name_lengths(tokens, 2);
  const Line defined(tokens, 5);
  for (int k = 0; k < 5; ++k) {
    header.defined_variables += defined.limited(k, "defined variables", kMostRows - header.defined_variables);
  }
  if (binary) tokens.switch_to_binary(byte_order != 0 && byte_order != kOurByteOrder);
  return header;
}

}  // namespace drmax::nl
