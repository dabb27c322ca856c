#include "nlreader/input_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <system_error>

#include "nlreader/size_limits.h"
#include "solver/base/words.h"

namespace drmax::nl {
namespace {

bool exists(const std::string& path) { return access(path.c_str(), F_OK) == 0; }

bool has_nl_ending(std::string_view path) {
  return path.size() >= 3 && lower_case(path.substr(path.size() - 3)) == ".nl";
}

class OpenFile {
 public:
  // O_NONBLOCK keeps a silent pipe from holding us past a limit.
  explicit OpenFile(const std::string& path)
      : path_(path), descriptor_(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC)) {
    if (descriptor_ < 0) fail(std::generic_category().message(errno));
  }
  OpenFile(const OpenFile&) = delete;
  ~OpenFile() { close(descriptor_); }

  // 0 for a pipe.
  [[nodiscard]] std::size_t size() const {
    struct stat facts {};
    fstat(descriptor_, &facts);
    if (S_ISDIR(facts.st_mode)) fail("it is a folder. Name an .nl file, or solve a whole folder with drmax-suite");
    return facts.st_size;
  }

  // Returns 0 only at the end of the file.
  std::size_t read_some(char* buffer, std::size_t size, const Limits& limits) const {
    constexpr int kMillisecondsBetweenChecks = 50;
    for (pollfd wanted{descriptor_, POLLIN, 0};; limits.check()) {
      if (poll(&wanted, 1, kMillisecondsBetweenChecks) <= 0) continue;
      const ssize_t count = read(descriptor_, buffer, size);
      if (count >= 0) return count;
      if (errno != EINTR && errno != EAGAIN) fail(std::generic_category().message(errno));
    }
  }

  void admit(std::size_t size) const {
    if (size > kMostBytes) fail(fmt::format("it is larger than the limit of {} MB", kMostBytes >> 20));
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("Cannot read {}: {}.", path_, cause));
  }

  std::string path_;
  int descriptor_;
};

}  // namespace

std::string model_path(const std::string& stub) {
  const std::string longer = stub + ".nl";
  return exists(longer) || (!exists(stub) && !has_nl_ending(stub)) ? longer : stub;
}

std::string sibling_path(const std::string& path, const char* ending) {
  return path.substr(0, path.size() - (has_nl_ending(path) ? 3 : 0)) + ending;
}

std::string read_bytes(const std::string& path, const Limits& limits, std::size_t most) {
  constexpr std::size_t kChunk = 1 << 16;
  const OpenFile file(path);
  const std::size_t expected = std::min(file.size(), most);
  file.admit(expected);
  std::string bytes;
  bytes.reserve(expected + 1);  // the last line may lack its newline
  char chunk[kChunk];
  while (const std::size_t count = file.read_some(chunk, std::min(kChunk, most - bytes.size()), limits)) {
    if (!bytes.empty()) limits.check();
    file.admit(bytes.size() + count);
    bytes.append(chunk, count);
  }
  return bytes;
}

}  // namespace drmax::nl
