// Fuzzes the C++ loader of models, what it is made of, alignment and recognition with whatever it accepts, and the WAV
// reader.
// A mutated file never passes its checksum, so the input is also read as the text of a model: a line of JSON, then the
// arrays' numbers, from which a whole file is made.
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <sstream>

#include "pyasr/formats/inflate.h"
#include "pyasr/formats/sha256.h"
#include "pyasr/recognizer.h"

namespace {

template <class T>
std::string bytes_of(T value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

std::string zlib_stored(const std::string& text) {
  uint32_t sum = 1, sums = 0;
  for (char byte : text) {
    sum = (sum + static_cast<uint8_t>(byte)) % 65521;
    sums = (sums + sum) % 65521;
  }
  return "\x78\x01\x01" + bytes_of<uint16_t>(text.size()) + bytes_of<uint16_t>(~text.size()) + text +
         bytes_of(__builtin_bswap32(sums << 16 | sum));
}

std::string model_file(const std::string& input) {
  std::istringstream lines(input);
  std::string json, arrays;
  std::getline(lines, json);
  for (std::string number; lines >> number;) {
    const bool whole = number.find_first_not_of("-0123456789") == std::string::npos;
    arrays += whole ? bytes_of<int32_t>(std::strtoll(number.c_str(), nullptr, 10))
                    : bytes_of(std::strtof(number.c_str(), nullptr));
  }
  const std::string text = zlib_stored(json);
  const std::string content = "pyasr model\n" + bytes_of<uint32_t>(3) + bytes_of<uint64_t>(text.size()) +
                              bytes_of<uint64_t>(64 + text.size() + arrays.size()) + text + arrays;
  return content + pyasr::sha256(content);
}

void use(const std::string& file) {
  static const pyasr::Audio audio = [] {
    pyasr::Audio tones{{}, 1000};
    for (int i = 0; i < 160; ++i) tones.samples.push_back(static_cast<float>(std::sin(i * i / 70.0) * i / 200));
    return tones;
  }();
  try {
    const pyasr::Model model = pyasr::Model::from_bytes(file, "fuzzed");
    model.log_likelihoods(model.features(audio));
    const pyasr::Aligner aligner(model, model.languages().empty() ? "" : model.languages().back());
    for (const pyasr::Interval& phone : aligner.align(audio, "Ta-at, ta ta ta at at ta at ta x").phones) {
      if (!(phone.start >= 0 && phone.start <= phone.end && phone.end < 0.161)) std::abort();
    }
    for (const pyasr::Interval& word : pyasr::Recognizer(model).recognize(audio).words) {
      if (!(word.start >= 0 && word.start <= word.end && word.end < 0.161)) std::abort();
    }
  } catch (const pyasr::InputError&) {
    return;
  }
}

void read_as_wav(const std::string& input) {
  std::FILE* file = std::tmpfile();
  if (file == nullptr || std::fwrite(input.data(), 1, input.size(), file) != input.size()) std::abort();
  if (std::fseek(file, 0, SEEK_SET) != 0) std::abort();
  try {
    if (pyasr::read_wav("/dev/fd/" + std::to_string(fileno(file))).samples.size() > input.size()) std::abort();
  } catch (const pyasr::InputError& error) {
    if (std::string_view(error.what()).find("WAV") == std::string_view::npos) std::abort();
  }
  std::fclose(file);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string input(data, data + size);
  if (input.compare(0, 4, "RIFF") == 0) read_as_wav(input);
  use(input);
  use(model_file(input));
  try {
    pyasr::inflate(input, 1 << 16);
  } catch (const std::invalid_argument&) {
    return 0;
  }
  return 0;
}
