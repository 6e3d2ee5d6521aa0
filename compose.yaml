# MinIO for `make sam-local`.
services:
  minio:
    # The first release whose conditional writes are right. Check any other with `idr doctor`.
    image: ${MINIO_IMAGE:-quay.io/minio/minio:RELEASE.2025-09-07T16-13-09Z}
    entrypoint: ["sh", "-c", "mkdir -p /data/idr && exec minio server /data"]
    environment:
      MINIO_ROOT_USER: minioadmin
      MINIO_ROOT_PASSWORD: minioadmin
    ports:
      - 127.0.0.1:9000:9000
    volumes:
      - objects:/data

volumes:
  objects:

networks:
  default:
    name: serverless-idr
