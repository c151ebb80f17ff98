// Builds the playground to static files in dist/. With --serve it also serves them, and rebuilds on each reload.
import { build, context } from 'esbuild';

const common = { bundle: true, minify: true, target: 'es2022' };

// Inlined, because a page that is opened from a file may not load a Worker's script.
const worker = await build({ ...common, entryPoints: ['src/timing-worker.ts'], write: false });

const page = await context({
  ...common,
  entryPoints: ['src/index.html', 'src/style.css', 'src/main.ts'],
  loader: { '.html': 'copy' },
  define: { WORKER_SOURCE: JSON.stringify(worker.outputFiles[0].text) },
  outdir: 'dist',
});

await page.rebuild();
if (process.argv.includes('--serve')) {
  const { port } = await page.serve({ host: '127.0.0.1', servedir: 'dist' });
  console.log(`The playground is at http://127.0.0.1:${port}/`);
} else {
  await page.dispose();
}
