#include <QImageReader>
#include <QTableWidget>

#include "tests/ui/support/window_test.hpp"
#include "ui/files/open_dialog.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope::test {
namespace {

using StoresAndPictures = WindowTest;

TEST_F(StoresAndPictures, ADroppedFolderOpensOrAsksForItsCollection) {
  drop({QString::fromStdString(test_file("data/formats/llamaindex"))});
  EXPECT_EQ(state_.workload().data->names().at(4), "café");

  drop({QString::fromStdString(test_file("data/stores/chroma"))});
  EXPECT_THAT(text_of("Message about the data"), ::testing::HasSubstr("pick one with Collection"));
  choose("Collection of the data", "angles");
  settle();
  EXPECT_EQ(find<QTableWidget>("First rows of the data")->item(1, 0)->text(), "text 1");
  find<OpenDialog>()->accept();
  settle();
  EXPECT_EQ(state_.workload().metric, Metric::kCosine);
  EXPECT_EQ(state_.workload().data->keys().at(1), "key1");
}

TEST_F(StoresAndPictures, APictureThatIsWrittenAgainIsShownAnew) {
  EXPECT_TRUE(QImageReader::supportedImageFormats().contains("webp"));
  folder_.write("a.csv", "photo,x\nphoto.bmp,0\nphoto.bmp,3\n");
  drop({in_folder("a.csv")});
  int age = 0;
  for (const QColor colour : {Qt::red, Qt::blue}) {
    QImage picture(16, 16, QImage::Format_RGB32);
    picture.fill(colour);
    ASSERT_TRUE(picture.save(in_folder("photo.bmp")));
    std::filesystem::last_write_time(
        folder_ / "photo.bmp",
        std::filesystem::file_time_type::clock::now() - std::chrono::hours(++age));
    EXPECT_GT(count_pixels(row_picture(state_.workload(), {Side::kData, 0}), colour), 200);
  }
}

}  // namespace
}  // namespace joinscope::test
