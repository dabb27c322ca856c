#include "solver/state/format.h"

#include <fmt/format.h>

#include <bit>
#include <cstring>

namespace drmax {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::string_view kMagic = "drmax search\r\n\x1a\n";  // a transfer as text shows in these line ends
constexpr std::size_t kNameLength = 12;
constexpr std::uint64_t kVersion = 3;

[[noreturn]] void refuse_as_damaged() {
  throw InputError("is damaged or cut short; resume from a copy, or start again without resume");
}

std::uint64_t checksum(std::string_view bytes) {
  Hash hash;
  hash.add(bytes);
  return hash.value();
}

class Writer {
 public:
  void count(std::uint64_t value) { bytes_.append(reinterpret_cast<const char*>(&value), sizeof value); }
  void number(double value) { count(std::bit_cast<std::uint64_t>(value)); }
  void numbers(Point values) {
    count(values.size());
    for (const double value : values) number(value);
  }
  void text(std::string_view value) {
    count(value.size());
    bytes_ += value;
  }
  std::string finish() {
    count(checksum(bytes_));
    return std::move(bytes_);
  }

 private:
  std::string bytes_{kMagic};
};

class Reader {
 public:
  explicit Reader(std::string_view bytes) : rest_(bytes) {}

  std::uint64_t count() {
    std::uint64_t value = 0;
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    return value;
  }
  double number() { return std::bit_cast<double>(count()); }
  Vector numbers() {
    Vector values;
    for (std::uint64_t left = count(); left > 0; --left) values.push_back(number());
    return values;
  }
  std::string_view text() { return take(count()); }
  [[nodiscard]] bool at_end() const { return rest_.empty(); }

 private:
  std::string_view take(std::uint64_t length) {
    if (length > rest_.size()) refuse_as_damaged();
    const std::string_view taken = rest_.substr(0, length);
    rest_.remove_prefix(length);
    return taken;
  }

  std::string_view rest_;
};

Node read_node(Reader& in, std::uint64_t version) {
  Node node;
  node.bound = in.number();
  node.depth = static_cast<int>(in.count());
  node.box.lower = in.numbers();
  node.box.upper = in.numbers();
  for (const char flag : in.text()) node.at_ends.push_back(flag != 0);
  for (std::uint64_t left = version < 3 ? 0 : in.count(); left > 0; --left) {
    node.restrictions.push_back({in.count(), in.number(), in.number()});
    if (!(node.restrictions.back().lower <= node.restrictions.back().upper)) refuse_as_damaged();
  }
  const std::size_t size = node.box.lower.size();
  const bool fits = node.box.upper.size() == size && (node.at_ends.empty() || node.at_ends.size() == size);
  if (!fits || std::isnan(node.bound)) refuse_as_damaged();
  return node;
}

SavedSearch read_search(Reader& in, std::uint64_t version) {
  SavedSearch search{.version = version};
  search.fingerprint = {in.count(), in.count(), in.count(), in.numbers()};
  search.presolved = version == 1 ? search.fingerprint.model : in.count();
  search.assumption = static_cast<Assumption>(std::min<std::uint64_t>(in.count(), 2));
  search.witness = in.text();
  search.tree.nodes = static_cast<std::int64_t>(in.count());
  search.evaluations = static_cast<std::int64_t>(in.count());
  search.tree.retired = in.number();
  search.tree.best.value = in.number();
  search.tree.best.x = in.numbers();
  for (std::uint64_t left = in.count(); left > 0; --left) search.tree.push(read_node(in, version));
  if (!in.at_end()) refuse_as_damaged();
  return search;
}

}  // namespace

std::string encode(const SavedSearch& search) {
  Writer out;
  out.count(kVersion);
  out.count(search.fingerprint.model);
  out.count(search.fingerprint.formula);
  out.count(search.fingerprint.options);
  out.numbers(search.fingerprint.values);
  out.count(search.presolved);
  out.count(static_cast<std::uint64_t>(search.assumption));
  out.text(search.witness);
  out.count(search.tree.nodes);
  out.count(search.evaluations);
  out.number(search.tree.retired);
  out.number(search.tree.best.value);
  out.numbers(search.tree.best.x);
  out.count(search.tree.open().size());
  for (const Node& node : search.tree.open()) {
    out.number(node.bound);
    out.count(node.depth);
    out.numbers(node.box.lower);
    out.numbers(node.box.upper);
    out.text(std::string(node.at_ends.begin(), node.at_ends.end()));
    out.count(node.restrictions.size());
    for (const auto& [key, lower, upper] : node.restrictions) {
      out.count(key);
      out.number(lower);
      out.number(upper);
    }
  }
  return out.finish();
}

bool looks_like_saved_search(std::string_view bytes) { return bytes.starts_with(kMagic.substr(0, kNameLength)); }

SavedSearch decode(std::string_view bytes) {
  if (!looks_like_saved_search(bytes) && !kMagic.starts_with(bytes)) {
    throw InputError("is not a search that drmax saved; give resume a file that checkpoint=FILE wrote");
  }
  if (!bytes.starts_with(kMagic) || bytes.size() < kMagic.size() + 2 * sizeof kVersion) refuse_as_damaged();
  const std::string_view body = bytes.substr(0, bytes.size() - sizeof kVersion);
  Reader in(body.substr(kMagic.size()));
  const std::uint64_t version = in.count();
  if (version > kVersion) {
    throw InputError(
        fmt::format("has format version {}, and this drmax reads up to {}; use a newer drmax", version, kVersion));
  }
  if (version == 0 || Reader(bytes.substr(body.size())).count() != checksum(body)) refuse_as_damaged();
  return read_search(in, version);
}

}  // namespace drmax
