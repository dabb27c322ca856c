#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace drmax::nl {

// A file that was copied from a web page has no-break spaces.
inline int blank_length(const char* text) {
  if (text[0] == '\xc2') return text[1] == '\xa0' ? 2 : 0;
  return text[0] == ' ' || text[0] == '\t' || text[0] == '\r' ? 1 : 0;
}

// What the first letter of a file says about its numbers.
struct Encoding {
  bool binary = false;
  int integer_bytes = 4;  // of an index or a count
  int opcode_bytes = 4;
};

// The words of an .nl file, in its text or its binary form. A record is a line of text, or the same words packed.
// Whatever is not as asked for throws InputError, with the file, the place and `what` was expected.
class Tokens {
 public:
  // Throws InputError unless `bytes` begin like an .nl file. Text is decoded, and gets its last newline.
  Tokens(std::string bytes, std::string path);
  Tokens(const Tokens&) = delete;

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] bool is_binary() const { return binary_; }
  [[nodiscard]] bool lacked_last_newline() const { return lacked_last_newline_; }
  [[nodiscard]] std::size_t bytes_left() const { return end_ - next_; }
  [[nodiscard]] std::string_view rest() const { return {next_, end_}; }
  void skip_records(std::size_t bytes) { next_ += bytes; }

  // Of all that follows the header, which is text in any file.
  [[nodiscard]] const Encoding& encoding() const { return encoding_; }

  // All that follows is binary.
  void switch_to_binary(bool swap_bytes);

  // Skips blank lines.
  [[nodiscard]] bool at_end();

  // Starts a record that begins with a number.
  void begin(const char* what) {
    record_ = next_;
    if (next_ == end_) fail_at_end(what);
  }

  // Starts a record, and returns its first character.
  char key(const char* what) {
    begin(what);
    if (!binary_) skip_blanks();
    return *next_++;
  }

  // Ends a record. Only a comment may be left of it.
  void end() {
    if (binary_) return;
    if (*next_ != '\n') skip_comment();
    ++next_;
  }

  // Of the text record in hand.
  [[nodiscard]] bool has_more_words();
  [[nodiscard]] bool has_comment();

  // `bytes` is its width in a binary file.
  int integer(const char* what, int bytes) {
    // Most of a large file is operators and variables of a digit or two.
    if (!binary_ && is_digit(next_[0])) {
      if (next_[1] == '\n') return *next_++ - '0';
      if (is_digit(next_[1]) && next_[2] == '\n') {
        next_ += 2;
        return 10 * (next_[-2] - '0') + (next_[-1] - '0');
      }
    }
    return any_integer(what, bytes);
  }

  int integer(const char* what) { return integer(what, encoding_.integer_bytes); }
  int opcode() { return integer("the number of an operator", encoding_.opcode_bytes); }
  int count(const char* what, int most);  // 0 to most
  int index(const char* what, int size);  // 0 to size - 1
  double number(const char* what);        // perhaps infinite, never NaN
  double finite_number(const char* what);
  std::optional<double> hint(const char* what);  // a number that we can do without; empty unless finite
  std::string_view name(const char* what);
  std::string_view string();  // an argument of an imported function

  [[noreturn]] void fail(std::string_view cause) const { fail_at(record_, cause); }
  [[noreturn]] void fail_at(const char* place, std::string_view cause) const;
  [[noreturn]] void fail_expecting(const char* what) const;
  [[noreturn]] void fail_at_end(std::string_view what) const;

 private:
  static bool is_digit(char c) { return c >= '0' && c <= '9'; }
  void skip_blanks() {
    while (const int length = blank_length(next_)) next_ += length;
  }
  void skip_comment();
  int any_integer(const char* what, int bytes);
  double any_number(const char* what);
  std::string_view take(std::size_t size, const char* what);
  template <typename Value>
  Value unpack(const char* what);

  std::string bytes_;
  std::string path_;
  const char* next_;
  const char* record_;
  const char* end_;  // in text, it follows a newline, so that no word can run past it
  Encoding encoding_;
  bool binary_ = false;
  bool swap_bytes_ = false;
  bool lacked_last_newline_ = false;
};

}  // namespace drmax::nl
