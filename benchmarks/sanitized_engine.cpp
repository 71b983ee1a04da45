// Drives the engine without Python, so that the sanitizers see nothing else.
//
// Each line of the input is a size and some patterns. The output is the count, in hexadecimal.
#include <iomanip>
#include <iostream>
#include <sstream>

#include "query.hpp"

using namespace nnperm;

constexpr size_t PLENTY = size_t(1) << 32;

bool stop_if(void* wanted) { return wanted; }

Natural count(Workshop& workshop, const std::vector<Pattern>& patterns, int size, size_t budget,
              bool stop) {
    void* context = stop ? &workshop : nullptr;
    std::string state, answer;
    int threads = 3;
    ask(workshop, patterns, START, "", size, 0, budget, stop_if, context, state);
    if (state.empty()) return answer;
    for (int move = CLOSE; move < size; ++move) {
        std::string next;
        ask(workshop, patterns, STEP, state, move, size - 1, budget, stop_if, context, next);
    }
    ask(workshop, patterns, COMPLETIONS, state, threads, 0, budget, stop_if, context, answer);
    return answer;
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
        for (const size_t budget : {2000, 20000, 200000})
            count(*workshop, patterns, size, budget, false);
        std::thread stopped([&] { count(*workshop, patterns, size, PLENTY, true); });
        const Natural answer = count(*workshop, patterns, size, PLENTY, false);
        stopped.join();
        std::cout << '0' << std::hex << std::setfill('0');
        for (size_t i = answer.size(); i-- > 0;) std::cout << std::setw(2) << +uint8_t(answer[i]);
        std::cout << std::endl;
    }
}
