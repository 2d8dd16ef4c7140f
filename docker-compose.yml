# Put POSTGRES_PASSWORD (letters and digits) and SHADEBOOK_URL in .env. See docs/operator.md.

x-shadebook: &shadebook
  build: .
  image: shadebook
  restart: unless-stopped
  init: true
  environment:
    DATABASE_URL: postgresql://shadebook:${POSTGRES_PASSWORD:?Set it in .env}@postgres/shadebook
    SHADEBOOK_URL: ${SHADEBOOK_URL:-http://127.0.0.1:8000}
    EMAIL_URL: ${EMAIL_URL:-}
    SHADEBOOK_MAIL_FROM: ${SHADEBOOK_MAIL_FROM:-}
  volumes:
    - secrets:/data
  depends_on:
    migrate:
      condition: service_completed_successfully

x-worker-health: &worker-health
  test: [CMD, shadebook, manage, check_worker]
  interval: 60s
  timeout: 20s
  start_period: 30s

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: shadebook
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      # Over TCP, because the image's first start runs a server on the socket alone for a moment.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=shadebook]
      interval: 5s
      retries: 20

  migrate:
    <<: *shadebook
    command: [migrate]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *shadebook
    command: [web, --host, 0.0.0.0, --port, "8000"]
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 30s
      timeout: 10s
      start_period: 30s

  worker:
    <<: *shadebook
    command: [worker]
    healthcheck: *worker-health

  large-worker:
    <<: *shadebook
    command: [worker, --queue, large]
    healthcheck: *worker-health

  scheduler:
    <<: *shadebook
    command: [scheduler]

volumes:
  database:
  secrets:
