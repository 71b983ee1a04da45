// Drives the engine without Python, so that the sanitizers see nothing else.
//
// Each line of the input is a size and some patterns. The output is the count in hexadecimal, by a
// sweep and by a search.
#include <iostream>
#include <sstream>

#include "query.hpp"

using namespace nnperm;

constexpr size_t PLENTY = size_t(1) << 32;

bool stop_if(void* wanted) { return wanted; }

std::string count(Workshop& workshop, const std::vector<Pattern>& patterns, int size, size_t budget,
                  bool stop) {
    const auto answer = [&](Question question, const std::string& state, int& first, int last) {
        std::string text;
        ask(workshop, patterns, question, state, first, last, 3, budget, stop_if,
            stop ? &workshop : nullptr, text);
        return text;
    };
    int first = size / 2;
    const std::string swept = answer(SWEEP, "", first, size);
    const std::string state = answer(START, "", size, size);
    for (int move = CLOSE; move < size && !state.empty(); ++move)
        answer(STEP, state, move, size - 1);
    const std::string searched =
        state.empty() ? written(ZERO) : answer(COMPLETIONS, state, size, size);
    return swept.substr(swept.rfind(' ', swept.size() - 2) + 1) + searched;
}

int main() {
    for (std::string line; std::getline(std::cin, line);) {
        std::istringstream words(line);
        int size;
        words >> size;
        std::vector<Pattern> patterns;
        for (std::string word; words >> word;)
            patterns.push_back(std::stoull(std::string(word.rbegin(), word.rend()), nullptr, 16));
        // The memo must stay true through calls that fail, and beside one that is stopped.
        const auto workshop = std::make_unique<Workshop>();
        for (const size_t budget : {2000, 20000, 200000, 1000000})
            count(*workshop, patterns, size, budget, false);
        std::thread stopped([&] { count(*workshop, patterns, size, PLENTY, true); });
        const std::string answer = count(*workshop, patterns, size, PLENTY, false);
        stopped.join();
        std::cout << answer << std::endl;
    }
}
