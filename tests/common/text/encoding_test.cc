#include "common/text/encoding.h"

#include <gtest/gtest.h>

#include "tests/harness/mangling.h"

namespace sextant {
namespace {

constexpr std::string_view kSampleText = "länge = 1.5\n翼 = 2\n";

TEST(Encodings, AllGiveTheSameText) {
  for (const std::string& bytes :
       {"\xEF\xBB\xBF" + std::string(kSampleText), with_crlf(kSampleText), as_utf16(kSampleText),
        as_utf16(with_crlf(kSampleText), true), as_utf16(kSampleText).substr(2)}) {
    EXPECT_EQ(decode_text(bytes), kSampleText);
  }
  EXPECT_EQ(decode_text("l\xE4nge \x80\rx"), "länge €\nx");
}

TEST(Encodings, SurrogatesCountOnlyInPairs) {
  using namespace std::string_view_literals;
  const auto utf16 = [](std::string_view bytes) {
    return TextDecoder(Encoding::kUtf16Big).decode(bytes, true);
  };
  EXPECT_EQ(utf16("\xD8\x35\xDE\xFC\0="sv), "𝛼=");
  EXPECT_EQ(utf16("\xD8\x35\0="sv), "\uFFFD=");
  EXPECT_EQ(utf16("\xDE\xFC\0="sv), "\uFFFD=");
  EXPECT_EQ(utf16("\0=\xD8\x35"sv), "=\uFFFD");
}

TEST(Encodings, BytesThatOnlyResembleUtf8AreWindows1252) {
  EXPECT_EQ(to_utf8("\xC0\xAF"), "À¯");                 // '/' in more bytes than it needs.
  EXPECT_EQ(to_utf8("\xED\xA0\x80"), "í\u00A0€");       // A surrogate.
  EXPECT_EQ(to_utf8("\xF4\xA0\x80\x80"), "ô\u00A0€€");  // Beyond the last code point.
  EXPECT_EQ(to_utf8("\xE2\x82"), "â‚");                 // Cut short.
}

TEST(Encodings, DoNotDependOnWhereAFileIsCutIntoPieces) {
  for (const std::string& bytes : {with_crlf(kSampleText), as_utf16(with_crlf(kSampleText))}) {
    for (std::size_t cut = 0; cut <= bytes.size(); ++cut) {
      TextDecoder decoder(detect_encoding(bytes));
      const std::string first = decoder.decode(bytes.substr(0, cut), false);
      EXPECT_EQ(first + decoder.decode(bytes.substr(cut), true), kSampleText) << cut;
    }
  }
}

TEST(Encodings, RepeatedByteOrderMarksGoWhereverTheFileIsCut) {
  const std::string bytes = "\uFEFF\uFEFF\uFEFFx = 1";
  for (std::size_t cut = 0; cut <= bytes.size(); ++cut) {
    TextDecoder decoder(Encoding::kBytes);
    const std::string first = decoder.decode(bytes.substr(0, cut), false);
    EXPECT_EQ(first + decoder.decode(bytes.substr(cut), true), "x = 1") << cut;
  }
}

TEST(Encodings, PrintableTextCannotActOnATerminal) {
  EXPECT_EQ(printable("a\x1B[2Jb\r\n\tc\xC2\x9B"), "a\uFFFD[2Jb\n\tc\uFFFD");
}

}  // namespace
}  // namespace sextant
