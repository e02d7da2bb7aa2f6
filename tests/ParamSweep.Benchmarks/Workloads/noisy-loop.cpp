// Noisy Lotka-Volterra as a plain loop, with OpenMP and the standard library's normal generator.
// Usage: noisy-loop euler|split REPLICATES. Prints millions of steps a second, and the share of rows that went extinct.
// "euler" is Euler-Maruyama, the cheapest scheme there is. "split" is the scheme that ParamSweep uses.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <random>
#include <string>

constexpr int side = 40, steps = 5000;
constexpr double h = 0.01, sigma = 0.1, threshold = 1e-3;

struct State { double prey, predator; };

static State rate(State x, double alpha, double gamma) {
    return {x.prey * (alpha - 0.5 * x.predator), x.predator * (0.3 * x.prey - gamma)};
}

static State advance(State x, double length, State slope) {
    return {x.prey + length * slope.prey, x.predator + length * slope.predator};
}

static State rk4(State x, double length, double alpha, double gamma) {
    State k1 = rate(x, alpha, gamma);
    State k2 = rate(advance(x, length / 2, k1), alpha, gamma);
    State k3 = rate(advance(x, length / 2, k2), alpha, gamma);
    State k4 = rate(advance(x, length, k3), alpha, gamma);
    State sum = advance(advance(advance(k1, 2, k2), 2, k3), 1, k4);
    return advance(x, length / 6, sum);
}

template <bool split>
static bool goes_extinct(double alpha, double gamma, long seed) {
    std::mt19937_64 bits(seed);
    std::normal_distribution<double> noise(0, sigma * std::sqrt(h));
    State x{10, 5};
    double least = x.predator;
    for (int step = 0; step < steps; step++) {
        if (split) {
            x = rk4(x, h / 2, alpha, gamma);
            x.prey *= std::exp(noise(bits) - sigma * sigma * h / 2);
            x.predator *= std::exp(noise(bits) - sigma * sigma * h / 2);
            x = rk4(x, h / 2, alpha, gamma);
        } else {
            State shake{x.prey * noise(bits), x.predator * noise(bits)};
            x = advance(advance(x, h, rate(x, alpha, gamma)), 1, shake);
        }
        least = std::min({least, x.prey, x.predator});
    }
    return least <= threshold;
}

int main(int, char** arguments) {
    bool split = std::string(arguments[1]) == "split";
    long replicates = std::stol(arguments[2]), rows = side * side * replicates, extinct = 0;
    auto began = std::chrono::steady_clock::now();
#pragma omp parallel for schedule(dynamic, 64) reduction(+ : extinct)
    for (long row = 0; row < rows; row++) {
        long point = row / replicates;
        double alpha = 0.2 + 1.8 * (point / side) / (side - 1), gamma = 0.2 + 1.8 * (point % side) / (side - 1);
        extinct += split ? goes_extinct<true>(alpha, gamma, row) : goes_extinct<false>(alpha, gamma, row);
    }
    std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - began;
    std::printf("%f %f\n", rows * steps / 1e6 / seconds.count(), double(extinct) / rows);
}
