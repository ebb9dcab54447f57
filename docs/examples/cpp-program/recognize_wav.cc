// Prints the words in one speaker's WAV files, with their times.
#include <pyasr/recognizer.h>

#include <cstdio>

int main(int argc, char** argv) {
  if (argc < 3) {
    std::fprintf(stderr, "usage: recognize_wav MODEL WAV...\n");
    return 2;
  }
  try {
    const pyasr::Recognizer recognizer(pyasr::Model::load(argv[1]));
    const std::vector<std::string> paths(argv + 2, argv + argc);
    std::vector<pyasr::Audio> utterances;
    for (const std::string& path : paths) utterances.push_back(pyasr::read_wav(path));
    const std::vector<pyasr::Recognition> results = recognizer.recognize_speaker(utterances);
    for (size_t i = 0; i < paths.size(); ++i) {
      for (const auto& [start, end, word] : results[i].words) {
        std::printf("%s %.2f %.2f %s\n", paths[i].c_str(), start, end, word.c_str());
      }
    }
  } catch (const pyasr::InputError& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
