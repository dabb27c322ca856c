#include "solver/base/output_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>

namespace drmax {
namespace {

namespace fs = std::filesystem;

constexpr mode_t kReadWrite = 0666;

// Unlike fs::canonical, it also follows a link to a file that does not exist yet.
fs::path follow_links(const std::string& name) {
  constexpr int kMostLinks = 40;
  std::error_code error;
  fs::path path = fs::absolute(name, error);
  for (int k = 0; k < kMostLinks && fs::is_symlink(path, error); ++k) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return path;
}

// Returns 0, or the number of the error.
int write_and_close(int descriptor, std::string_view text, bool durable = false) {
  int error = write_all(descriptor, text);
  if (error == 0 && durable && fsync(descriptor) != 0) error = errno;
  return close(descriptor) != 0 && error == 0 ? errno : error;
}

}  // namespace

int write_all(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t count = ::write(descriptor, text.data(), text.size());
    if (count < 0 && errno != EINTR) return errno;
    if (count > 0) text.remove_prefix(count);
  }
  return 0;
}

OutputFile::OutputFile(std::string path, std::string role)
    : path_(std::move(path)), role_(std::move(role)), target_(follow_links(path_)) {
  struct stat file {};
  if (stat(path_.c_str(), &file) != 0) return;
  for (const int descriptor : {STDERR_FILENO, STDOUT_FILENO}) {
    struct stat stream {};
    const bool same = fstat(descriptor, &stream) == 0 && stream.st_dev == file.st_dev && stream.st_ino == file.st_ino;
    if (same) standard_stream_ = descriptor;
  }
  in_place_ = standard_stream_ >= 0 || !S_ISREG(file.st_mode);
}

void OutputFile::probe() const {
  std::error_code ignored;
  if (standard_stream_ >= 0) return;
  if (fs::is_directory(target_, ignored)) fail("it is a folder. Name a file");
  if (access(path_.c_str(), W_OK) != 0 && errno != ENOENT) fail(errno);
  if (in_place_) return;
  std::string draft;
  const int error = write_and_close(create_draft(draft), "\n");
  unlink(draft.c_str());
  if (error != 0) fail(error);
}

void OutputFile::clear() const {
  if (in_place_ || access(target_.c_str(), W_OK) != 0) return;
  if (unlink(target_.c_str()) != 0 && truncate(target_.c_str(), 0) != 0) fail(errno);
}

void OutputFile::write(std::string_view text, bool durable) const {
  std::string draft;
  int error = write_and_close(in_place_ ? open_stream() : create_draft(draft), text, durable && !in_place_);
  if (!in_place_ && error == 0 && std::rename(draft.c_str(), target_.c_str()) != 0) error = errno;
  if (error == 0) return;
  if (!in_place_) unlink(draft.c_str());
  fail(error);
}

int OutputFile::open_stream() const {
  const int descriptor = standard_stream_ >= 0
                             ? dup(standard_stream_)
                             : open(path_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, kReadWrite);
  if (descriptor < 0) fail(errno);
  return descriptor;
}

bool OutputFile::overwrites(const std::string& other) const {
  std::error_code ignored;
  if (in_place_) return false;
  const fs::path its_target = follow_links(other);
  return its_target.filename() == target_.filename() &&
         fs::equivalent(its_target.parent_path(), target_.parent_path(), ignored);
}

// In the target's folder, so that renaming it is one step.
int OutputFile::create_draft(std::string& name) const {
  for (int attempt = 0;; ++attempt) {
    name = target_.parent_path() / fmt::format(".drmax-{}-{}.tmp", getpid(), attempt);
    const int descriptor = open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, kReadWrite);
    if (descriptor >= 0) return descriptor;
    if (errno == ENOENT) fail("its folder does not exist");
    if (errno != EEXIST) fail(errno);
  }
}

void OutputFile::fail(std::string_view cause) const {
  throw OutputError(fmt::format("Cannot write {} to {}: {}.", role_, path_, cause));
}

void OutputFile::fail(int error_number) const { fail(std::generic_category().message(error_number)); }

}  // namespace drmax
