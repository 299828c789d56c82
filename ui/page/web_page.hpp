// Self-contained web pages that replay what the engine recorded. They are made on the GUI thread,
// which keeps its event loop turning meanwhile.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/api/brought_trace.hpp"
#include "ui/learn/lesson.hpp"
#include "ui/state/app_state.hpp"

namespace joinscope {

/// A search's page stays under this. Runs that would not fit are left out, and it says so.
inline constexpr std::size_t kMostSearchPageBytes = 2'000'000;

/// What the switches of a search's page offer, beside the settings in force.
struct PageSwitches {
  std::vector<Method> methods;
  std::vector<double> thresholds;
};

/// Two methods that need no long build, and the thresholds for about half and twice the matches.
PageSwitches usual_switches(const AppState& state);

struct SearchPageWishes {
  PageSwitches switches;
  /// Leaves out all texts and pictures of the user's.
  bool anonymous = false;
  std::size_t most_bytes = kMostSearchPageBytes;
  /// Side B of a comparison, where that is another engine's log.
  VisitLogPtr log;
  /// The colours and layers of its maps, which only Explore keeps in a document.
  std::optional<MapLook> look;
};

/// The one that this window's Compare has open, or null.
VisitLogPtr brought_log(const QWidget& window);

struct WebPage {
  std::string html;
  /// What was asked for and is not in it, as a sentence. Empty if all is.
  QString shortfall;
};

/// Hears how far the work is, and may throw to stop it.
using PageProgress = std::function<void(std::size_t done, std::size_t total)>;

/// The selected query as Explore shows it, or both sides of it while Compare is showing. Throws
/// UsageError for a switch that does not fit the question.
WebPage search_page(const AppState& state, const SearchPageWishes& wishes,
                    const PageProgress& progress);

/// `blank` has the cache.
WebPage course_page(const std::vector<Lesson>& lessons, const OpenRequest& blank,
                    const PageProgress& progress);

std::vector<Lesson> whole_course();

}  // namespace joinscope
