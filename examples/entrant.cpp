// An entrant for the paper's rules: each truck in turn adds the box that it can deliver soonest.
//     g++ -O2 entrant.cpp -o entrant && ./entrant N-100-0.vrp > N-100-0.sol
#include <fstream>
#include <iostream>
#include <iterator>
#include <map>
#include <set>
#include <sstream>
#include <vector>
using namespace std;
using Row = vector<long long>;
struct Truck { long long site, time, trailer, request, empty; string stops; };

int main(int, char** arguments) {
    map<string, string> keys;
    map<string, vector<Row>> rows;
    ifstream file(arguments[1]);
    for (string line, name, colon; getline(file, line);) {
        istringstream words(line);
        if (isdigit(line[0])) rows[name].emplace_back(istream_iterator<long long>(words), istream_iterator<long long>());
        else if (words >> name >> colon) words >> keys[name];
    }
    auto &drive = rows["DURATION_SECTION"], &trailers = rows["TRAILER_SECTION"];
    const long long never = stoll(keys["INFINITY"]), hitch = stoll(keys["TRAILER_PICKUP_TIME"]), unhitch = stoll(keys["TRAILER_RETURN_TIME"]);
    auto serve = [&](Truck& at, long long site, long long earliest, long long latest, long long service, string token) {
        long long start = max(at.time + drive[at.site - 1][site], earliest);
        at.site = site, at.time = start + service, at.stops += " " + token;
        return start <= latest && start < never;
    };
    auto go_home = [&](Truck& at, const Row& truck) {
        long long yard = at.trailer ? trailers[at.trailer - 1][2] : 0;
        if (yard) serve(at, yard, 0, never, unhitch, "r" + to_string(yard));
        return serve(at, truck[4], 0, truck[3], 0, "e" + to_string(truck[4]));
    };
    set<long long> served, empties_taken;
    size_t trailers_taken = 0;
    for (const Row& truck : rows["TRUCK_SECTION"]) {
        Truck now{truck[1], truck[2], 0, 0, 0, ""};
        while (now.trailer || trailers_taken < trailers.size()) {
            Truck best{0, never, 0, 0, 0, ""};
            for (const Row& r : rows["REQUEST_SECTION"]) {
                Truck next = now;
                long long from = r[4], to = r[8], empty = 0;
                for (const Row& box : rows["CONTAINER_SECTION"])
                    if (!from && box[2] == r[2] && !empties_taken.count(box[0])) from = box[1], empty = box[0];
                for (const Row& depot : rows["RETURN_DEPOT_SECTION"])
                    if (!to && depot[1 + r[2]]) to = depot[1];
                if (served.count(r[0]) || !from || !to) continue;
                if (!next.trailer) next.trailer = trailers_taken + 1, serve(next, trailers[trailers_taken][1], 0, never, hitch, "t" + to_string(trailers_taken + 1));
                bool in_time = serve(next, from, r[5], r[6], r[7], to_string(r[0]) + (empty ? "c" + to_string(empty) : ""))
                    && serve(next, to, r[9], r[10], r[11], to_string(r[0]) + "d" + to_string(to));
                next.trailer *= !r[3], next.request = r[0], next.empty = empty;
                if (Truck home = next; in_time && go_home(home, truck) && next.time < best.time) best = next;
            }
            if (!best.request) break;
            trailers_taken += !now.trailer, served.insert(best.request), empties_taken.insert(best.empty), now = best;
        }
        if (now.request && go_home(now, truck)) cout << "Route #" << truck[0] << ":" << now.stops << "\n";
    }
}
