#pragma once

#include <QWidget>
#include <functional>
#include <memory>
#include <optional>

#include "ui/state/app_state.hpp"

namespace joinscope {

/// A workspace of the window, out of sight and with a state of its own. A web page is recorded from
/// it, so it has the window's views and disturbs nobody's work. It keeps the event loop turning.
class Studio {
 public:
  /// `pulse` is called often, and may throw to stop the work.
  Studio(const OpenRequest& blank, std::function<void()> pulse);

  [[nodiscard]] AppState& state() { return state_; }
  [[nodiscard]] QWidget& workspace() const { return *workspace_; }
  /// Makes a workspace of this type, in place of any other.
  template <class Page>
  Page& set_up() {
    auto page = std::make_unique<Page>(state_);
    Page& made = *page;
    adopt(std::move(page));
    return made;
  }

  /// Returns once all work is done. Throws Error if some has failed.
  void settle();
  /// For long loops.
  void breathe();
  /// Runs `work(const Progress&)` on another thread, and gives its result.
  template <class Work>
  auto await(Work work) {
    std::optional<std::invoke_result_t<Work, const Progress&>> result;
    Job job(jobs_);
    job.start(work, [&](auto value) { result = std::move(value); });
    settle();
    return std::move(result.value());
  }

 private:
  void adopt(std::unique_ptr<QWidget> workspace);

  std::function<void()> pulse_;
  QElapsedTimer since_breath_;
  QString failure_;
  Jobs jobs_;
  AppState state_{jobs_};
  std::unique_ptr<QWidget> workspace_;
};

}  // namespace joinscope
