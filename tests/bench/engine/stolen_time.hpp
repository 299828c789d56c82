#pragma once

#include <array>
#include <fstream>
#include <string>

namespace joinscope::bench {

/// How much of the time that a virtual machine wanted to run its host gave to others.
class StolenTime {
 public:
  /// Since this was made.
  [[nodiscard]] double share() const {
    const Ticks now = read();
    const double stolen = now.stolen - start_.stolen;
    return stolen > 0 ? stolen / (stolen + now.busy - start_.busy) : 0;
  }

 private:
  struct Ticks {
    double busy;
    double stolen;
  };

  static Ticks read() {
    std::ifstream stat("/proc/stat");
    std::string name;
    stat >> name;
    std::array<double, 8> ticks{};  // user, nice, system, idle, waiting, two of interrupts, stolen
    for (double& count : ticks) stat >> count;
    return {ticks[0] + ticks[1] + ticks[2], ticks[7]};
  }

  Ticks start_ = read();
};

}  // namespace joinscope::bench
