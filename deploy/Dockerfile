# From the repository's root: docker build --file deploy/Dockerfile --tag viewtide:0.1.0 .
ARG NODE_IMAGE=node:22-slim

FROM ${NODE_IMAGE} AS build
WORKDIR /opt/viewtide
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY tsconfig.json ./
COPY src src
RUN npm run build

FROM ${NODE_IMAGE}
ENV NODE_ENV=production HOST=0.0.0.0 PORT=4000
WORKDIR /opt/viewtide
COPY package.json package-lock.json LICENSE ./
RUN npm ci --omit=dev --ignore-scripts && npm cache clean --force && install -d -o node -g node /app
COPY --from=build /opt/viewtide/dist dist

# Mount or copy viewtide.config.* here. The embedded database, if used, is /app/.viewtide.
WORKDIR /app
# The image's "node" user, by number so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE 4000
HEALTHCHECK --start-period=45s --timeout=10s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/readyz`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["node", "/opt/viewtide/dist/cli/main.js"]
CMD ["serve"]
