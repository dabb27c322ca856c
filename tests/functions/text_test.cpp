#include "solver/base/text.h"

#include <gtest/gtest.h>

#include <random>
#include <string>

namespace drmax {
namespace {

using namespace std::string_literals;

template <typename Char>
std::string bytes_of(std::basic_string_view<Char> text, bool big_endian) {
  std::string bytes;
  for (const Char unit : text) {
    for (std::size_t i = 0; i < sizeof(Char); ++i) {
      bytes += static_cast<char>(unit >> 8 * (big_endian ? sizeof(Char) - 1 - i : i));
    }
  }
  return bytes;
}

TEST(Text, LeavesCleanUtf8Alone) {
  EXPECT_EQ(decode_text(""), "");
  EXPECT_EQ(decode_text("Zürich 東京 😀\n"), "Zürich 東京 😀\n");
}

TEST(Text, DropsByteOrderMarks) {
  EXPECT_EQ(decode_text("\uFEFFa\n"), "a\n");
  EXPECT_EQ(decode_text("\uFEFF\uFEFFa\n"), "a\n");
  EXPECT_EQ(decode_text("\xFF\xFE"), "");
}

TEST(Text, ReadsWideEncodingsInBothOrders) {
  for (const bool big_endian : {false, true}) {
    EXPECT_EQ(decode_text(bytes_of<char16_t>(u"\uFEFF東京 😀\r\n", big_endian)), "東京 😀\n");
    EXPECT_EQ(decode_text(bytes_of<char32_t>(U"\uFEFF東京 😀\r\n", big_endian)), "東京 😀\n");
    EXPECT_EQ(decode_text(bytes_of<char16_t>(u"no mark, 東\n", big_endian)), "no mark, 東\n");
  }
}

TEST(Text, ReadsMoreThanOneBuffer) {
  EXPECT_EQ(decode_text(bytes_of<char16_t>(std::u16string(50'000, u'x'), false)), std::string(50'000, 'x'));
}

TEST(Text, FallsBackOnWindows1252) { EXPECT_EQ(decode_text("Z\xFCrich \x80 1"), "Zürich € 1"); }

TEST(Text, ReplacesDamagedCharacters) {
  EXPECT_EQ(decode_text("\xFF\xFEx\0\0\xD8y\0z"s), "x\uFFFDy\uFFFD");
  EXPECT_EQ(decode_text("x\x81y"), "x\uFFFDy");
}

TEST(Text, UnifiesLineEnds) { EXPECT_EQ(decode_text("a\r\nb\rc\r\r\nd\n\r\ne\r"), "a\nb\nc\nd\n\ne\n"); }

TEST(Text, KnowsMalformedUtf8) {
  for (const char* bad :
       {"\x80", "\xC0\xAF", "\xE0\x80\xAF", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xE2\x82", "\xC3("}) {
    for (int at = 0; at < 20; ++at) EXPECT_FALSE(is_utf8(std::string(at, 'a') + bad + std::string(at, 'z'))) << bad;
  }
  EXPECT_TRUE(is_utf8("\xF4\x8F\xBF\xBF"));
}

TEST(Text, MakesValidUtf8OfAnyBytes) {
  const std::string alphabet = "\0\0\xFF\xFE\xD8\xDC\xEF\xBB\xBF\x81\r\na"s;
  std::mt19937 random(1);
  for (int trial = 0; trial < 3000; ++trial) {
    std::string bytes(random() % 12, ' ');
    for (char& byte : bytes) byte = alphabet[random() % alphabet.size()];
    const std::string text = decode_text(bytes);
    ASSERT_TRUE(is_utf8(text) && text.find('\r') == std::string::npos) << testing::PrintToString(bytes);
  }
}

}  // namespace
}  // namespace drmax
