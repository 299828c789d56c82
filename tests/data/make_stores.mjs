// Has Chroma's server, DuckDB, Polars, Arrow and USearch write the files in stores/, which are
// committed. Run it as `node make_stores.mjs MODULES`, where MODULES is a folder in which this ran:
//   npm install --legacy-peer-deps chromadb@3.0.17 chromadb-js-bindings-linux-x64-gnu@1.0.1 \
//     @duckdb/node-api nodejs-polars@0.18 parquet-wasm apache-arrow hyparquet-writer usearch
// The numbers and names are those of make_files.py.
import { spawn } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const modules = path.resolve(process.argv[2], "node_modules");
const require = createRequire(modules + "/");
const folder = path.join(path.dirname(fileURLToPath(import.meta.url)), "stores");
const upTo = (count) => [...Array(count).keys()];

const VECTORS = upTo(12).map((row) => upTo(4).map((i) => (((row * 7 + i * 3) % 23) + row - 11) / 4));
const NAMES = ["=1+1", "<b>x</b>", 'a, "b"', "two\nlines", "café", "日本語", ...upTo(6).map((i) => `n${i + 6}`)];
const LABELS = upTo(12).map((row) => row % 3);
const KEYS = upTo(12).map((row) => `key${row}`);
// Many different rows, exact in floats. An update gives a row its next version.
const point = (row, version = 0) =>
  [37, 59, 83, 101].map((step, i) => (((row * step + version * 50 + i * 31) % 211) - 105) / 8);

async function writeDuckDb() {
  const { DuckDBInstance } = require("@duckdb/node-api");
  const db = await (await DuckDBInstance.create(":memory:")).connect();
  const rows = upTo(12).map((row) => `('${KEYS[row]}', '${NAMES[row]}', ${LABELS[row]}, [${VECTORS[row]}])`);
  await db.run(`CREATE TABLE t AS FROM (VALUES ${rows}) v(id, text, label, e)`);
  const copy = (columns, name, options = "", table = "t") =>
    db.run(`COPY (SELECT ${columns} FROM ${table}) TO '${name}.parquet' (FORMAT parquet ${options})`);
  for (const codec of ["snappy", "zstd", "gzip", "brotli", "lz4_raw", "uncompressed"]) {
    await copy("id, text, label, e::FLOAT[] AS embedding", `duckdb_${codec}`, `, COMPRESSION ${codec}`);
  }
  await copy("id, text, label, e::FLOAT[4] AS embedding", "duckdb_v2", ", PARQUET_VERSION v2");
  await copy("id, text, label, e AS embedding", "duckdb_decimals");
  await copy("id, {text: text, label: label, tags: ['a']} AS meta, DATE '2024-01-01' AS day, e::DOUBLE[] AS v", "duckdb_nested");
  await copy(`text, ${upTo(4).map((i) => `e[${i + 1}]::FLOAT AS f${i}`)}, 9000 * length(text) AS size`, "duckdb_columns");
  await copy("CASE WHEN id = 'key3' THEN NULL ELSE e::FLOAT[] END AS v", "duckdb_no_vector");
  await copy("[1, CASE WHEN id = 'key3' THEN NULL ELSE 2 END]::FLOAT[] AS v", "duckdb_no_element");
  await copy("CASE WHEN i % 5 > 0 THEN 'row ' || i END AS text, [i % 7, i // 7]::INTEGER[] AS v",
    "duckdb_groups", ", PARQUET_VERSION v2, COMPRESSION zstd, ROW_GROUP_SIZE 2048", "range(5000) r(i)");
  await copy("list_transform(range(60000), x -> 0.5::FLOAT) AS v", "duckdb_bomb", ", COMPRESSION zstd", "range(1000)");
}

function writePolars() {
  const pl = require("nodejs-polars");
  const embedding = pl.Series("embedding", VECTORS).cast(pl.List(pl.Float32));
  const frame = pl.DataFrame({ id: KEYS, text: NAMES, label: LABELS }).withColumn(embedding);
  frame.writeParquet("polars.parquet", { compression: "zstd" });
}

function writeArrow() {
  const arrow = require("apache-arrow");
  const wasm = require("parquet-wasm/node");
  const write = (name, type, set) => {
    const table = new arrow.Table({
      id: arrow.vectorFromArray(KEYS, new arrow.Utf8()),
      text: arrow.vectorFromArray(NAMES, new arrow.Utf8()),
      label: arrow.vectorFromArray(LABELS, new arrow.Int32()),
      embedding: arrow.vectorFromArray(VECTORS, type),
    });
    const stream = wasm.Table.fromIPCStream(arrow.tableToIPC(table, "stream"));
    fs.writeFileSync(`${name}.parquet`, wasm.writeParquet(stream, set(new wasm.WriterPropertiesBuilder()).build()));
  };
  const item = (type) => new arrow.Field("item", type, true);
  write("arrow_fixed", new arrow.FixedSizeList(4, item(new arrow.Float32())), (p) => p.setMaxRowGroupSize(5));
  write("arrow_halves", new arrow.List(item(new arrow.Float16())), (p) => p.setCompression(wasm.Compression.SNAPPY));
  write("arrow_v2", new arrow.List(item(new arrow.Float64())), (p) =>
    p.setWriterVersion(wasm.WriterVersion.V2).setDictionaryEnabled(false).setCompression(wasm.Compression.GZIP)
      .setWriteBatchSize(8).setDataPageSizeLimit(16));
}

async function writeHyparquet() {
  const { parquetWriteBuffer } = await import(pathToFileURL(`${modules}/hyparquet-writer/src/index.js`));
  const columnData = [{ name: "id", data: KEYS }, { name: "text", data: NAMES }, { name: "label", data: LABELS },
    { name: "embedding", data: VECTORS.map((row) => JSON.stringify(row)) }];
  fs.writeFileSync("hyparquet_texts.parquet", Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: 7 })));
}

function writeUsearch() {
  const { Index } = require("usearch");
  for (const [quantization, metric, first] of [["f32", "l2sq", 1000n], ["f16", "cos", 2n ** 63n - 20n], ["f64", "ip", 1000n]]) {
    const index = new Index({ dimensions: 4, metric, quantization, connectivity: 4 });
    for (const row of upTo(60).reverse()) index.add(first + BigInt(row), new Float32Array(point(row)), 1);
    index.remove(first + 7n);
    index.save(`${quantization}.usearch`);
  }
}

async function writeChroma() {
  // The server listens on this machine alone, and is given nowhere to send telemetry.
  fs.writeFileSync("server.yaml", 'port: 18427\nlisten_address: "127.0.0.1"\npersist_path: "chroma"\n');
  // Later builds of the server need a newer C library than Debian 12 has.
  const start = `require(process.argv[1]).cli(["chroma", "run", "server.yaml"])`;
  const server = spawn("node", ["-e", start, `${modules}/chromadb-js-bindings-linux-x64-gnu`],
    { stdio: "ignore", env: { ...process.env, ANONYMIZED_TELEMETRY: "False" } });
  const ended = new Promise((resolve) => server.on("exit", resolve));
  const client = new (require("chromadb").ChromaClient)({ host: "127.0.0.1", port: 18427 });
  try {
    for (let tries = 0; tries < 100 && !(await client.heartbeat().catch(() => false)); ++tries) {
      await new Promise((resolve) => setTimeout(resolve, 200));
    }
    const rows = (numbers, version = 0) => ({
      ids: numbers.map((row) => `key${row}`),
      embeddings: numbers.map((row) => point(row, version)),
      documents: numbers.map((row) => `text ${row}`),
      metadatas: numbers.map((row) => ({ page: row, source: `file${row % 3}.pdf` })),
    });
    const create = (name, space) => client.createCollection(
      { name, embeddingFunction: null, configuration: { hnsw: { space, sync_threshold: 50, max_neighbors: 6 } } });
    for (const [name, space] of [["changed", "l2"], ["angles", "cosine"]]) {
      const collection = await create(name, space);
      // These changes are saved in the segment,
      await collection.add(rows(upTo(30)));
      await collection.update(rows([1], 1));
      await collection.delete({ ids: ["key2"] });
      await collection.add(rows(upTo(30).map((row) => row + 30)));
      // and these stay in the queue. Adding a row that is there changes nothing.
      await collection.add(rows([60, 61, 62]));
      await collection.update(rows([3], 1));
      await collection.upsert(rows([4, 61], 1));
      await collection.update({ ids: ["key5"], metadatas: [{ page: 5 }] });
      await collection.add(rows([6], 1));
      await collection.delete({ ids: ["key7", "key8", "key62"] });
      await collection.add(rows([8], 1));
      const held = await collection.get({ include: ["embeddings", "documents"] });
      const records = held.ids.map((id, i) => ({ id, text: held.documents[i], embedding: held.embeddings[i] }));
      fs.writeFileSync(`chroma_${name}.json`, JSON.stringify(records) + "\n");
    }
    await (await create("saved", "l2")).add(rows(upTo(60)));
    await (await create("queued", "ip")).add(rows(upTo(5)));
    await create("empty", "l2");
  } finally {
    server.kill();
    await ended;
    fs.rmSync("server.yaml");
  }
  // Chroma makes room for 10,000 nodes, of which no collection here uses 100.
  for (const segment of fs.readdirSync("chroma").filter((name) => !name.includes("."))) {
    for (const file of ["data_level0.bin", "length.bin"].map((name) => `chroma/${segment}/${name}`)) {
      fs.truncateSync(file, fs.statSync(file).size / 100);
    }
  }
}

fs.rmSync(folder, { recursive: true, force: true });
fs.mkdirSync(folder);
process.chdir(folder);
for (const write of [writeDuckDb, writePolars, writeArrow, writeHyparquet, writeUsearch, writeChroma]) await write();
