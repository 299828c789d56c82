#include "ui/learn/sandbox.hpp"

#include "tests/ui/support/window_test.hpp"
#include "ui/learn/blackboard.hpp"
#include "ui/widgets/traversal_map.hpp"

namespace joinscope::test {
namespace {

class SandboxPlay : public WindowTest {
 protected:
  SandboxPlay() { enter(); }

  void enter() {
    state_.show_workspace(Workspace::kLearn);
    settle();
    click("Learn: Sandbox");
  }
  [[nodiscard]] TraversalMap& map() const { return find<Blackboard>()->map(); }
  [[nodiscard]] const QueryRun& run() const { return *map().run(); }
  /// As the engine has it.
  [[nodiscard]] SandboxScene scene() const {
    return scene_of(run().inputs.workload, run().trace().threshold).value();
  }
  [[nodiscard]] QPoint pixel(QPointF world) const { return map().to_pixel(world).toPoint(); }
  /// The editor takes up an edit only after the run of the last has been delivered.
  void wait_for(const std::function<bool()>& condition) {
    wait_until([&] { return window_->is_complete() && map().run() && condition(); });
  }

  const SandboxScene start_ = starting_scene();
};

TEST_F(SandboxPlay, TheTraversalFollowsEditsAndTheirUndoing) {
  const std::size_t matches = run().truth.size();
  const QPointF beside_query = start_.queries[0] + QPointF(2, 2);
  click("Click to: Add data");
  click(&map(), pixel(beside_query));
  wait_for([&] { return run().truth.size() == matches + 1; });
  EXPECT_EQ(run().inputs.index->graph.size(), start_.data.size() + 1);

  drag(&map(), {pixel(beside_query), pixel({50, 2})});
  wait_for([&] { return QLineF(scene().data.back(), {50, 2}).length() < 0.5; });
  EXPECT_EQ(run().truth.size(), matches);

  QTest::mouseClick(&map(), Qt::RightButton, {}, pixel(start_.data[0]));
  wait_for([&] { return scene().data[0] == start_.data[1]; });
  for (int i = 0; i < 3; ++i) press(Qt::Key_Z, Qt::ControlModifier);
  wait_for([&] { return scene() == start_; });
  EXPECT_FALSE(action("Undo")->isEnabled());
  press(Qt::Key_Z, Qt::ControlModifier | Qt::ShiftModifier);
  wait_for([&] { return run().truth.size() == matches + 1; });
}

TEST_F(SandboxPlay, TheCircleCanBeDragged) {
  const QPointF query = start_.queries[0];
  QPointF way(1, 0);
  while (map().row_at(pixel(query + way * start_.threshold)))
    way = QTransform().rotate(20).map(way);
  drag(&map(), {pixel(query + way * start_.threshold), pixel(query + way * 5)});
  wait_for([&] { return std::abs(scene().threshold - 5) < 0.3; });
  click("Undo");
  wait_for([&] { return scene() == start_; });
}

TEST_F(SandboxPlay, WorksByKeyboardAndOutlastsTheWindow) {
  press(Qt::Key_Q);
  wait_for([&] { return run().trace().query == start_.queries.size(); });
  const double x = scene().queries.back().x();
  press(Qt::Key_Left, Qt::AltModifier);
  wait_for([&] { return scene().queries.back().x() < x; });
  press(Qt::Key_Period);
  press(Qt::Key_Delete);
  wait_for([&] { return scene().data.size() == start_.data.size() - 1; });

  const SandboxScene edited = scene();
  window_.reset();
  window_ = std::make_unique<MainWindow>(state_);
  window_->show();
  enter();
  EXPECT_EQ(scene(), edited);
}

TEST_F(SandboxPlay, IsSavedAsAProjectAndTakenBack) {
  press(Qt::Key_D);
  wait_for([&] { return scene() != start_; });
  const std::string file = folder_ / "scene.joinscope";
  answer_with_path(file.c_str());
  press(Qt::Key_S, Qt::ControlModifier);
  // The second time it asks for no name.
  press(Qt::Key_Greater);
  wait_for([&] { return scene().threshold > start_.threshold; });
  const SandboxScene edited = scene();
  press(Qt::Key_S, Qt::ControlModifier);
  click("Start afresh");
  click("Explore");
  EXPECT_FALSE(action("Save")->isEnabled());
  enter();
  wait_for([&] { return scene() == start_; });

  open(open_project({.project_file = file}));
  enter();
  click("Take the points of the open project");
  wait_for([&] { return scene() == edited; });
}

}  // namespace
}  // namespace joinscope::test
