#include "nlreader/names.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <unordered_set>

#include "nlreader/input_file.h"
#include "solver/base/text.h"
#include "solver/base/words.h"

namespace drmax::nl {
namespace {

// The names in a file, if there are from `least` to `most` of them.
std::vector<std::string> names_in(const std::string& path, int least, int most, const Limits& limits,
                                  const Note& note) {
  if (access(path.c_str(), F_OK) != 0) return {};
  std::string text;
  try {
    text = decode_text(read_bytes(path, limits));
  } catch (const InputError& error) {
    note(fmt::format("Warning: {} Its names are not used.", error.what()));
    return {};
  }
  std::vector<std::string> names;
  std::int64_t count = 0;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view name = trimmed(take_word(rest, "\n"));
    if (!name.empty() && ++count <= most) names.emplace_back(name);
  }
  if (count >= least && count <= most) return names;
  note(fmt::format("Warning: {} has {}, and the model needs {}. They are not used.", path, counted(count, "name"),
                   count < least ? least : most));
  return {};
}

// Hands out the names of a file in turn, and AMPL's own when they run out.
class NameSupply {
 public:
  explicit NameSupply(std::vector<std::string> names) : names_(std::move(names)) {}
  std::string next(const char* stem, int index) {
    return used_ < names_.size() ? std::move(names_[used_++]) : fmt::format("{}[{}]", stem, index + 1);
  }

 private:
  std::vector<std::string> names_;
  std::size_t used_ = 0;
};

// The report lists the solution by name, where a second use of a name would hide a value.
void make_distinct(std::vector<std::string>& names) {
  std::unordered_set<std::string_view> seen(names.size());
  for (int i = 0; i < names.size(); ++i) {
    while (!seen.insert(names[i]).second) names[i] += fmt::format("#{}", i + 1);
  }
}

}  // namespace

void read_names(const std::string& path, Contents& contents, const Limits& limits, const Note& note) {
  const Header& header = contents.header;
  std::vector<std::string> distinct =
      names_in(sibling_path(path, ".col"), header.variables, header.variables + header.defined_variables, limits, note);
  if (!distinct.empty()) distinct.resize(header.variables);  // the others are those of the defined variables
  make_distinct(distinct);
  NameSupply columns(std::move(distinct));
  for (int i = 0; i < header.variables; ++i) contents.variables[i].name = columns.next("_svar", i);
  limits.check();

  const int all_rows = header.rows + header.logical_rows + header.objectives;
  NameSupply rows(names_in(sibling_path(path, ".row"), header.rows, all_rows, limits, note));
  for (int k = 0; k < header.rows; ++k) contents.rows[k].name = rows.next("_scon", k);
  for (int k = 0; k < header.logical_rows; ++k) contents.logical_rows[k] = rows.next("_slogcon", k);
  for (int k = 0; k < header.objectives; ++k) contents.objectives[k].name = rows.next("_sobj", k);
}

}  // namespace drmax::nl
