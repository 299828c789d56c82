// Has LangChain.js and LlamaIndex.TS write the stores in current/, which are committed. Run it as
// `node make_js_stores.mjs MODULES`, where MODULES is a folder in which this ran:
//   npm install --legacy-peer-deps @langchain/community@0.3 @langchain/core@0.3 hnswlib-node usearch llamaindex
// The numbers and texts are those of make_current_files.py.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";

const require = createRequire(path.resolve(process.argv[2], "node_modules") + "/");
const upTo = (count) => [...Array(count).keys()];

const VECTORS = upTo(12).map((row) => upTo(4).map((i) => (((row * 7 + i * 3) % 23) + row - 11) / 4));
const TEXTS = upTo(12).map((row) => `note ${row}`);
const vectorOf = async (text) => VECTORS[TEXTS.indexOf(text)];

async function writeLangChain() {
  const { HNSWLib } = require("@langchain/community/vectorstores/hnswlib");
  const { USearch } = require("@langchain/community/vectorstores/usearch");
  const embeddings = { embedDocuments: (texts) => Promise.all(texts.map(vectorOf)), embedQuery: vectorOf };
  const documents = TEXTS.map((pageContent, page) => ({ pageContent, metadata: { page } }));
  for (const [name, store] of [["js_hnswlib", new HNSWLib(embeddings, { space: "l2" })],
    ["js_usearch", new USearch(embeddings, {})]]) {
    await store.addDocuments(documents);
    await store.save(name);
  }
}

async function writeLlamaIndex() {
  const { BaseEmbedding, Document, Settings, VectorStoreIndex, storageContextFromDefaults } = require("llamaindex");
  Settings.embedModel = new (class extends BaseEmbedding {
    getTextEmbedding = vectorOf;
  })();
  const documents = TEXTS.map((text, row) => new Document({ text, id_: `document ${row}` }));
  const storageContext = await storageContextFromDefaults({ persistDir: "js_llamaindex" });
  await VectorStoreIndex.fromDocuments(documents, { storageContext });
}

process.chdir(path.join(path.dirname(fileURLToPath(import.meta.url)), "current"));
for (const name of ["js_hnswlib", "js_usearch", "js_llamaindex"]) fs.rmSync(name, { recursive: true, force: true });
await writeLangChain();
await writeLlamaIndex();
