// Simulated annealing on one long tour, which is cut where the vehicle is full.
// Usage: anneal INSTANCE SEED SECONDS [--temperature T] [--reversals P]
#include <algorithm>
#include <cmath>
#include <ctime>
#include <fstream>
#include <iostream>
#include <map>
#include <numeric>
#include <random>
#include <string>
#include <vector>

struct Instance {
    int customers = 0;
    double capacity = 0;
    std::vector<double> demand, x, y;

    // The DIMACS format: n, the capacity, the demands, and the points with the depot first.
    explicit Instance(const char *path) {
        std::ifstream file(path);
        file >> customers >> capacity;
        demand = x = y = std::vector<double>(customers + 1);
        for (int k = 1; k <= customers; ++k) file >> demand[k];
        for (int k = 0; k <= customers; ++k) file >> x[k] >> y[k];
    }

    double arc(int a, int b) const { return std::floor(std::hypot(x[a] - x[b], y[a] - y[b]) + 0.5); }
};

double walk(const Instance &instance, const std::vector<int> &tour, bool print) {
    double cost = 0, load = 0;
    int last = 0, routes = 0;
    for (int customer : tour) {
        if (!routes || load + instance.demand[customer] > instance.capacity) {
            cost += instance.arc(last, 0);
            load = last = 0;
            ++routes;
            if (print) std::cout << "\nRoute #" << routes << ":";
        }
        if (print) std::cout << " " << customer;
        cost += instance.arc(last, customer);
        load += instance.demand[customer];
        last = customer;
    }
    cost += instance.arc(last, 0);
    if (print) std::cout << "\nCost " << std::llround(cost) << std::endl;  // endl flushes
    return cost;
}

int main(int count, char **arguments) {
    if (count < 4) return 2;
    Instance instance(arguments[1]);
    std::mt19937 random(std::stoi(arguments[2]));
    const double seconds = std::stod(arguments[3]);
    std::map<std::string, double> options = {{"--temperature", 0.1}, {"--reversals", 0.5}};
    for (int k = 4; k + 1 < count; k += 2) options.at(arguments[k]) = std::stod(arguments[k + 1]);

    std::vector<int> tour(instance.customers);
    std::iota(tour.begin(), tour.end(), 1);
    std::uniform_real_distribution<double> uniform;
    double cost = walk(instance, tour, true), printed = cost;
    for (double used = 0; used < 0.95; used = std::clock() / (seconds * CLOCKS_PER_SEC)) {
        const double heat = options["--temperature"] * (1 - used) * cost / instance.customers;
        for (int step = 0; step < 200; ++step) {
            std::vector<int> next = tour;
            int a = random() % tour.size(), b = random() % tour.size();
            if (uniform(random) >= options["--reversals"]) std::swap(next[a], next[b]);
            else std::reverse(next.begin() + std::min(a, b), next.begin() + std::max(a, b) + 1);
            const double next_cost = walk(instance, next, false);
            if (next_cost < cost - heat * std::log(1 - uniform(random))) tour = next, cost = next_cost;
        }
        if (cost < printed) printed = walk(instance, tour, true);
    }
}
