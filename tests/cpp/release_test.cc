// A program written against the public headers of release 9d5c265, and against recognizer.h, which uses all that they
// declare. steps_test.cc does so for the others.
// A change that needs this file changed is a break. Run it in the root of the checkout.
#include <pyasr/aligner.h>
#include <pyasr/audio.h>
#include <pyasr/error.h>
#include <pyasr/model.h>
#include <pyasr/recognizer.h>

#include <fstream>
#include <iterator>
#include <type_traits>
#include <utility>

#include "check.h"
#include "threads.h"

namespace {

using Strings = std::vector<std::string>;
using Intervals = std::vector<pyasr::Interval>;

static_assert(std::is_base_of_v<std::runtime_error, pyasr::InputError>);
static_assert(std::is_constructible_v<pyasr::InputError, std::string>);
static_assert(std::is_same_v<decltype(pyasr::Audio::samples), std::vector<float>>);
static_assert(std::is_same_v<decltype(pyasr::Audio::rate), int>);
static_assert(std::is_same_v<decltype(pyasr::Frames::rows), int64_t>);
static_assert(std::is_same_v<decltype(pyasr::Frames::columns), int64_t>);
static_assert(std::is_same_v<decltype(pyasr::Frames::values), std::vector<float>>);
static_assert(std::is_same_v<decltype(pyasr::Interval::start), double>);
static_assert(std::is_same_v<decltype(pyasr::Interval::end), double>);
static_assert(std::is_same_v<decltype(pyasr::Interval::label), std::string>);
static_assert(std::is_same_v<decltype(pyasr::Times::words), Intervals>);
static_assert(std::is_same_v<decltype(pyasr::Times::phones), Intervals>);
static_assert(std::is_same_v<decltype(pyasr::Times::missing_words), Strings>);
static_assert(std::is_copy_constructible_v<pyasr::Model> && std::is_copy_assignable_v<pyasr::Model>);
static_assert(std::is_nothrow_move_constructible_v<pyasr::Aligner>);
static_assert(std::is_nothrow_move_assignable_v<pyasr::Aligner>);
static_assert(std::is_same_v<decltype(pyasr::Recognition::text), std::string>);
static_assert(std::is_same_v<decltype(pyasr::Recognition::words), Intervals>);
static_assert(std::is_nothrow_move_constructible_v<pyasr::Recognizer>);
static_assert(std::is_nothrow_move_assignable_v<pyasr::Recognizer>);

constexpr const char* kModel = "tests/model/formats/3.model";
constexpr int kRate = 8000;
constexpr double kPause = 0.2, kPhone = 0.1;  // seconds

// "Mila" between pauses, in the tones on which that model was trained.
pyasr::Audio speak(int words) {
  const std::vector<double> formants[] = {{220, 1050}, {280, 2350, 3100}, {380, 1350, 2900}, {780, 1250, 2600}};
  std::vector<float> samples;
  uint32_t random = 1;
  const auto add = [&](double seconds, const std::vector<double>& tones, double level) {
    for (int i = 0; i < seconds * kRate; ++i) {
      random = random * 1664525 + 1013904223;
      double sample = (random / 4294967296.0 - 0.5) * (0.008 + 0.2 * level);
      for (size_t n = 0; n < tones.size(); ++n) sample += level * std::sin(6.2832 * tones[n] * i / kRate) / (n + 1.0);
      samples.push_back(static_cast<float>(sample));
    }
  };
  add(kPause, {}, 0);
  for (int phone = 0; phone < 4 * words; ++phone) add(kPhone, formants[phone % 4], phone % 2 == 0 ? 0.1 : 0.2);
  add(kPause, {}, 0);
  return {samples, kRate};
}

std::string labels(const Intervals& intervals) {
  std::string all;
  for (const pyasr::Interval& interval : intervals) all += interval.label + " ";
  return all;
}

bool same_times(const pyasr::Times& one, const pyasr::Times& other) {
  if (one.phones.size() != other.phones.size()) return false;
  for (size_t i = 0; i < one.phones.size(); ++i)
    if (one.phones[i].end != other.phones[i].end) return false;
  return true;
}

template <class Work>
std::string refusal(const Work& work) {
  try {
    work();
  } catch (const pyasr::InputError& error) {
    return error.what();
  }
  return "";
}

void a_model_describes_itself() {
  std::ifstream file(kModel, std::ios::binary);
  const std::string bytes(std::istreambuf_iterator<char>(file), {});
  pyasr::Model (*const load)(const std::string&) = &pyasr::Model::load;  // as docs/examples/python-module binds it
  const pyasr::Model model = load(kModel), copy = pyasr::Model::from_bytes(std::string_view(bytes), "copy");
  static_assert(std::is_same_v<decltype(model.rate()), int> && std::is_same_v<decltype(model.frame_shift()), double>);
  const Strings phones = model.phones(), languages = model.languages();
  CHECK(model.rate() == kRate && model.frame_shift() == 0.01);
  CHECK(phones.size() == 11 && phones == copy.phones() && languages.size() == 1);
}

void frames_have_a_row_each() {
  const pyasr::Model model = pyasr::Model::load(kModel);
  const pyasr::Frames features = model.features(speak(1)), scores = model.log_likelihoods(features);
  CHECK(features.rows == 80 && features.columns == 40 && scores.rows == 80 && scores.columns == 255);
  CHECK(static_cast<int64_t>(scores.values.size()) == scores.rows * scores.columns);
  const float* const second = scores[1];
  CHECK(second == scores.values.data() + scores.columns);
  CHECK(pyasr::Frames().rows == 0 && pyasr::Audio().rate == 0 && pyasr::Interval().end == 0);
}

void times_are_seconds() {
  const pyasr::Model model = pyasr::Model::load(kModel);
  const pyasr::Aligner aligner(model);
  const pyasr::Times times = aligner.align(speak(2), "mila, MILA!");
  CHECK(labels(times.words) == "mila mila " && labels(times.phones) == "sil m i l a m i l a sil ");
  CHECK(times.missing_words.empty());
  const auto& [start, end, label] = times.words.at(1);  // as docs/examples/cpp-program unpacks it
  CHECK(std::abs(start - (kPause + 4 * kPhone)) < 0.03 && std::abs(end - (kPause + 8 * kPhone)) < 0.03);
  CHECK(label == "mila");
}

void adapting_is_the_default() {
  const pyasr::Model model = pyasr::Model::load(kModel);
  const pyasr::Aligner aligner(model, model.languages().at(0));
  const pyasr::Audio audio = speak(9);
  const std::string text = "mila mila mila mila mila mila mila mila mila";
  const pyasr::Times usual = aligner.align(audio, text);
  CHECK(same_times(usual, aligner.align(audio, text, true)) && !same_times(usual, aligner.align(audio, text, false)));
}

void words_and_phones_are_added() {
  pyasr::Aligner first(pyasr::Model::load(kModel));
  CHECK(first.align(speak(2), "mila mira").missing_words == Strings{"mira"});
  first.map_phone("r", "l");
  first.add_word("Mira", "m i r a");
  const pyasr::Aligner moved(std::move(first));
  CHECK(labels(moved.align(speak(1), "mira").phones) == "sil m i r a sil ");
}

void threads_share_a_recognizer() {
  const pyasr::Recognizer recognizer(pyasr::Model::load(kModel));
  for (const auto& [text, words] : check::in_threads([&] { return recognizer.recognize(speak(2)); })) {
    CHECK(text == "mila mila" && labels(words) == "mila mila ");
    CHECK(std::abs(words.at(1).start - (kPause + 4 * kPhone)) < 0.03 &&
          std::abs(words.at(1).end - (kPause + 8 * kPhone)) < 0.05);
  }
}

void a_recognizer_takes_options_and_words() {
  using Vocabulary = pyasr::Recognizer::Vocabulary;
  const pyasr::Model model = pyasr::Model::load(kModel);
  const auto [language, vocabulary, arpa_file, adapt] = pyasr::Recognizer::Options();
  CHECK(language.empty() && vocabulary == Vocabulary::kUsual && arpa_file.empty() && adapt);
  pyasr::Recognizer first(model, {model.languages().at(0), Vocabulary::kClosed, "", false});
  first.map_phone("r", "l");
  first.add_word("Miramira", "m i r a m i r a");
  const pyasr::Recognizer moved(std::move(first));
  const std::vector<pyasr::Recognition> results = moved.recognize_speaker({speak(1), {{}, kRate}, speak(2)});
  CHECK(results.size() == 3 && results[0].text == "mila" && results[1].words.empty() && results[2].text == "Miramira");

  pyasr::Recognizer::Options options;
  options.arpa_file = "absent.arpa";
  CHECK(refusal([&] { const pyasr::Recognizer unmade(model, options); }).rfind("absent.arpa: ", 0) == 0);
  options.vocabulary = Vocabulary::kOpen;
  CHECK(refusal([&] { const pyasr::Recognizer unmade(model, options); }).find("no ARPA file") != std::string::npos);
}

void a_wav_is_read_and_bad_input_named() {
  const pyasr::Audio audio = pyasr::read_wav("tests/fuzz/seeds/cpp_model/stereo.wav");
  CHECK(!audio.samples.empty() && audio.rate >= 1000);
  for (const float sample : audio.samples) CHECK(std::abs(sample) <= 1);
  CHECK(refusal([] { pyasr::read_wav("absent.wav"); }).rfind("absent.wav: ", 0) == 0);
  CHECK(refusal([] { pyasr::Model::load("absent.model"); }).rfind("absent.model: ", 0) == 0);
  CHECK(refusal([] { pyasr::Model::from_bytes("no model", "mine"); }).rfind("mine: ", 0) == 0);
}

}  // namespace

int main() {
  check::run("release", "a model describes itself", a_model_describes_itself);
  check::run("release", "frames have a row each", frames_have_a_row_each);
  check::run("release", "times are seconds", times_are_seconds);
  check::run("release", "adapting is the default", adapting_is_the_default);
  check::run("release", "words and phones are added", words_and_phones_are_added);
  check::run("release", "threads share a recognizer", threads_share_a_recognizer);
  check::run("release", "a recognizer takes options and words", a_recognizer_takes_options_and_words);
  check::run("release", "a WAV is read, and bad input named", a_wav_is_read_and_bad_input_named);
  return check::finish();
}
