#include "core/repair/cell_repair.hpp"

#include <algorithm>

#include "core/library/k_means.hpp"
#include "core/repair/graph_repair.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

IndexPart quantiser_like(IndexPart quantiser, const Matrix& centres, std::uint32_t metric,
                         std::uint64_t seed, const Progress& progress) {
  const bool binary = quantiser.is_binary();
  IndexPart flat =
      flat_part(share(binary ? centres.narrowed() : centres), centres.dimension(), metric, binary);
  if (!quantiser.is_graph()) return flat;
  quantiser.metric = metric;
  quantiser.parts.front() = std::move(flat);
  const GraphRepair graphs(quantiser, {}, {.width = 0, .seed = seed}, progress);
  return graphs.finish(graphs.rebuilt(1, progress), 1, false, progress).part;
}

void encode_residuals(IndexPart& inverted, const Matrix& rows, const Matrix& centres,
                      std::uint64_t seed, const Progress& progress) {
  const std::size_t width = inverted.dimension;
  const auto add_centres = [&](std::span<float> values, float sign) {
    for (std::size_t row = 0; row < inverted.rows; ++row) {
      const auto centre = centres.floats().subspan(inverted.cells[row] * width, width);
      for (std::size_t i = 0; i < width; ++i) values[row * width + i] += sign * centre[i];
    }
  };
  Buffer<float> values(rows.floats().begin(), rows.floats().end());
  add_centres(values, -1);
  const Matrix residuals(width, std::move(values));
  Codec& codec = inverted.codec;
  const Matrix training =
      codec.kind == Codec::Kind::kProduct
          ? residuals.gather(Random(seed, 1).sample(inverted.rows, std::size_t{128} << codec.bits))
          : residuals;
  codec.train(training.floats(), seed, progress.part(0, 0.6));
  inverted.codes = std::make_shared<const std::vector<char>>(
      codec.encode(residuals.floats(), progress.part(0.6, 1)));
  Buffer<float> decoded = codec.decode_all(*inverted.codes);
  add_centres(decoded, 1);
  inverted.vectors = share({width, std::move(decoded)});
}

}  // namespace

bool can_retrain(const IndexPart& inverted) {
  const IndexPart& quantiser = inverted.parts.front();
  const IndexPart& centres = quantiser.is_graph() ? quantiser.parts.front() : quantiser;
  return centres.kind == IndexPart::Kind::kFlat && !centres.codec.lossy();
}

IndexPart retrained(IndexPart inverted, const Matrix& rows, std::uint64_t seed,
                    const Progress& progress) {
  const Matrix floats = rows.as_floats();
  const std::size_t width = inverted.dimension;
  const std::size_t count = inverted.parts.front().rows;
  const bool by_product = inverted.metric == IndexPart::kProduct;
  const Matrix sample =
      floats.gather(Random(seed).sample(inverted.rows, count * (count > 1024 ? 40 : 256)));
  const std::vector<float> means =
      k_means(sample.floats(), width, {count, seed, by_product}, progress.part(0, 0.5));
  Buffer<float> values(means.begin(), means.end());
  if (inverted.is_binary()) {
    for (float& value : values) value = value > 0.5F ? 1 : 0;
  }
  const Matrix centres(width, std::move(values));
  inverted.cells = nearest_centres(floats.floats(), centres.floats(), width, by_product,
                                   progress.part(0.5, 0.7));
  IndexPart& quantiser = inverted.parts.front();
  quantiser = quantiser_like(quantiser, centres, inverted.metric, seed, progress.silent());
  if (inverted.by_residual)
    encode_residuals(inverted, floats, centres, seed, progress.part(0.7, 1));
  return inverted;
}

}  // namespace joinscope
