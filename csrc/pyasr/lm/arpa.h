// Reading the ARPA format piece by piece, so that the text of a large model is never all in memory.
#pragma once

#include <string>
#include <string_view>

#include "pyasr/lm/compile.h"
#include "pyasr/lm/vocabulary.h"

namespace pyasr {

// The message gives the cause and the remedy; the parser's line() gives the place.
struct ArpaError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct ArpaModel {
  std::vector<std::string> words;  // by id; <s>, </s> and <unk> are in lower case, and the first two always there
  Ngram ngram;
};

class ArpaParser {
 public:
  // The next piece of UTF-8 text, cut anywhere. Lines end with a line feed.
  void feed(std::string_view text);
  // Leaves the parser as new.
  ArpaModel finish();
  // The number of the last line read, from 1.
  int64_t line() const { return line_; }

 private:
  enum class Part : uint8_t { kPreamble, kCounts, kNgrams, kEnd };

  void read_line(std::string_view text);
  void read_count(std::string_view text);
  void read_heading();
  void read_ngram();
  void check_section_is_whole() const;
  int32_t add_word(std::string_view word, float score, float backoff);
  int32_t marker_id(std::string_view marker);
  int32_t word_id(std::string_view word);

  Part part_ = Part::kPreamble;
  int64_t line_ = 0;
  std::string unfinished_line_;
  std::vector<std::string_view> fields_;
  std::vector<int64_t> announced_;  // n-grams by length
  int64_t section_lines_ = 0;
  std::vector<NgramList> lists_;
  Vocabulary vocabulary_;
};

}  // namespace pyasr
