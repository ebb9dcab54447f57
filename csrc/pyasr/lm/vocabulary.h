// Words and their numbers. Looking words up is much of reading a model, so the table is flat and fits in the cache.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace pyasr {

class Vocabulary {
 public:
  static constexpr int32_t kAbsent = -1;

  int32_t size() const { return static_cast<int32_t>(starts_.size() - 1); }
  int32_t find(std::string_view word) const { return slots_[slot(word)]; }

  // The word must be absent.
  int32_t add(std::string_view word) {
    const int32_t id = size();
    letters_.append(word);
    starts_.push_back(letters_.size());
    slots_[slot(word)] = id;
    if (starts_.size() * kSlotsPerWord > slots_.size()) {
      slots_.assign(2 * slots_.size(), kAbsent);
      for (int32_t known = 0; known <= id; ++known) slots_[slot(spelling(known))] = known;
    }
    return id;
  }

  // Its number, which is new if it was absent.
  int32_t intern(std::string_view word) {
    const int32_t id = find(word);
    return id == kAbsent ? add(word) : id;
  }

  std::vector<std::string> words() const {
    std::vector<std::string> result;
    result.reserve(size());
    for (int32_t id = 0; id < size(); ++id) result.emplace_back(spelling(id));
    return result;
  }

 private:
  static constexpr size_t kSlotsPerWord = 3;

  std::string_view spelling(int32_t id) const { return {letters_.data() + starts_[id], starts_[id + 1] - starts_[id]}; }

  // Where the word is, or would go.
  size_t slot(std::string_view word) const {
    const size_t mask = slots_.size() - 1;
    size_t index = std::hash<std::string_view>()(word) & mask;
    while (slots_[index] != kAbsent && spelling(slots_[index]) != word) index = (index + 1) & mask;
    return index;
  }

  std::string letters_;
  std::vector<size_t> starts_ = {0};
  std::vector<int32_t> slots_ = std::vector<int32_t>(8, kAbsent);  // a power of two
};

}  // namespace pyasr
