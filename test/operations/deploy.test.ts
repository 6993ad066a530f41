import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { call, notes, post, secret } from '../http/support.js';
import { makeProject, runCli, startCli } from '../support/cli.js';
import { createDatabase } from '../support/databases.js';

const root = new URL('../../', import.meta.url);
const read = (path) => readFileSync(new URL(path, root), 'utf8');
const dockerfile = read('deploy/Dockerfile');
const kustomization = parse(read('deploy/kubernetes/kustomization.yaml'));
const manifests = Object.fromEntries(
  kustomization.resources
    .map((file) => parse(read(`deploy/kubernetes/${file}`)))
    .map((manifest) => [manifest.kind, manifest]),
);
const pod = manifests.Deployment.spec.template;
const [container] = pod.spec.containers;
const [job] = manifests.Job.spec.template.spec.containers;

describe("a server with the manifests' config and arguments", () => {
  let database;
  let server;
  beforeAll(async () => {
    database = await createDatabase('postgres', notes);
    const cwd = makeProject({ 'viewtide.config.mjs': read('deploy/kubernetes/viewtide.config.mjs') });
    const env = { DATABASE_URL: database.url, JWT_SECRET: secret, METRICS_TOKEN: 'scraper' };
    expect(await runCli(job.args, { cwd, env })).toMatchObject({ code: 0 });
    server = await startCli(container.args, { cwd, env });
  });
  afterAll(() => server.stop().then(database.drop));

  test('answers every probe without a token', async () => {
    const probes = [container.startupProbe, container.livenessProbe, container.readinessProbe];
    const paths = [...probes.map(({ httpGet }) => httpGet.path), /PORT\}(\/\w+)/.exec(dockerfile)[1]];
    for (const path of paths) expect(await call(new URL(path, server.url))).toMatchObject({ status: 200 });
  });

  test('has every metric, label and bucket that the alerts and the docs name', async () => {
    await post(server.url, '{ __typename }');
    const [{ metrics_path }] = parse(read('deploy/prometheus/prometheus.yaml')).scrape_configs;
    const { body } = await call(new URL(metrics_path, server.url), {
      headers: { authorization: 'Bearer scraper' },
    });
    const families = body.match(/(?<=^# TYPE )\w+/gm);
    const series = [...families, ...body.match(/^\w+/gm)];
    const { rules } = parse(read('deploy/prometheus/alerts.yaml')).groups[0];
    const expressions = rules.map(({ expr }) => expr).join('\n');
    expect(series).toEqual(expect.arrayContaining([...new Set(expressions.match(/viewtide_\w+/g))]));
    for (const [, code] of expressions.matchAll(/code="(\w+)"/g))
      expect(read('src/support/errors.ts')).toContain(`'${code}'`);
    expect(body).toMatch(/^viewtide_request_duration_seconds_bucket{le="2.5",operation=/m);
    const documented = read('docs/operations.md').match(/(?<=^\| `)viewtide_\w+/gm);
    expect(documented.sort()).toEqual([...families, 'viewtide_workers'].sort());
  });
});

test('the manifests refer to each other and to the image', () => {
  const { Deployment, Service, PodDisruptionBudget, HorizontalPodAutoscaler, Job } = manifests;
  const files = readdirSync(new URL('deploy/kubernetes', root));
  const [generated] = kustomization.configMapGenerator;
  expect(files.sort()).toEqual([...kustomization.resources, ...generated.files, 'kustomization.yaml'].sort());
  for (const selector of [
    Deployment.spec.selector.matchLabels,
    Service.spec.selector,
    PodDisruptionBudget.spec.selector.matchLabels,
  ]) {
    expect(pod.metadata.labels).toMatchObject(selector);
    expect(Job.spec.template.metadata.labels).not.toMatchObject(selector);
  }
  expect(HorizontalPodAutoscaler.spec.scaleTargetRef).toMatchObject({
    kind: Deployment.kind,
    name: Deployment.metadata.name,
  });

  const probes = [container.startupProbe, container.livenessProbe, container.readinessProbe];
  const [{ name, containerPort }] = container.ports;
  expect(new Set([Service.spec.ports[0].targetPort, ...probes.map(({ httpGet }) => httpGet.port)])).toEqual(
    new Set([name]),
  );
  expect(dockerfile).toContain(`PORT=${containerPort}`);
  for (const { spec } of [pod, Job.spec.template]) {
    expect(spec.volumes[0].configMap.name).toBe(generated.name);
    expect(spec.containers[0].image).toBe(kustomization.images[0].name);
    expect(dockerfile.match(/^WORKDIR .*/gm).at(-1)).toBe(
      `WORKDIR ${spec.containers[0].volumeMounts[0].mountPath}`,
    );
  }
});

test('the image copies files that exist and are not ignored, and starts the bin', () => {
  const kept = read('deploy/Dockerfile.dockerignore').match(/(?<=^!).+/gm);
  const copied = dockerfile.match(/(?<=^COPY )[^-].*/gm).flatMap((line) => line.split(' ').slice(0, -1));
  expect(new Set(copied)).toEqual(new Set(kept));
  expect(copied.filter((path) => !existsSync(new URL(path, root)))).toEqual([]);
  expect(JSON.parse(/^ENTRYPOINT (.*)/m.exec(dockerfile)[1])).toEqual([
    'node',
    `/opt/viewtide/${JSON.parse(read('package.json')).bin.viewtide}`,
  ]);
});
