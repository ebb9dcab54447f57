// Prints the words in one speaker's WAV files, with their times.
#include <pyasr/recognizer.h>

#include <cstdio>

int main(int argc, char** argv) {
  std::vector<std::string> paths(argv + 1, argv + argc);
  std::string weights;  // the folder that `pyasr download -o` fills; a model of MFCCs needs none
  if (paths.size() > 2 && paths[0] == "--weights") {
    weights = paths[1];
    paths.erase(paths.begin(), paths.begin() + 2);
  }
  if (paths.size() < 2) {
    std::fprintf(stderr, "usage: recognize_wav [--weights FOLDER] MODEL WAV...\n");
    return 2;
  }
  try {
    const pyasr::Recognizer recognizer(pyasr::Model::load_with_weights(paths[0], weights));
    paths.erase(paths.begin());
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
