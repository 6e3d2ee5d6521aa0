const root = new URL("..", document.currentScript.src).href;

fetch(`${root}api-docs-json`)
  .then((response) => response.json())
  .then((spec) =>
    SwaggerUIBundle({
      // The page may call only its own origin, whatever the public URL is.
      spec: { ...spec, servers: [{ url: root.slice(0, -1) }] },
      dom_id: "#swagger-ui",
      deepLinking: true,
      validatorUrl: null, // the default is a badge from another host
    }),
  );
