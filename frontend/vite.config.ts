import { readFileSync } from "node:fs";
import { defineConfig } from "vite";

export default defineConfig({
  build: {
    outDir: "../backend/cavity_backend/static",
    emptyOutDir: true,
    rolldownOptions: {
      // Libraries mark files "use client" for server rendering, which this app has none of.
      onwarn: (warning, warn) => warning.code === "MODULE_LEVEL_DIRECTIVE" || warn(warning),
    },
  },
  plugins: [
    {
      // Plotly stays a file of its own: pages load it on demand, and reports embed it.
      name: "plotly",
      generateBundle() {
        const source = readFileSync(
          "node_modules/plotly.js-cartesian-dist-min/plotly-cartesian.min.js",
        );
        this.emitFile({ type: "asset", fileName: "plotly.min.js", source });
      },
    },
    {
      // For /api/docs, which the server writes.
      name: "swagger",
      generateBundle() {
        const script = "swagger-ui-bundle.js";
        for (const name of [script, `${script}.LICENSE.txt`, "swagger-ui.css", "LICENSE"]) {
          const source = readFileSync(`node_modules/swagger-ui-dist/${name}`);
          this.emitFile({ type: "asset", fileName: `swagger/${name}`, source });
        }
      },
    },
  ],
});
