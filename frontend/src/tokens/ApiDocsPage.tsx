import "./docs.css";

import { Button, SegmentedControl } from "@mantine/core";
import { IconDownload } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";
import i18next from "i18next";
import { useEffect, useRef } from "react";
import { useSearchParams } from "react-router";

import { useWords } from "../i18n";
import { Page, Panel } from "../shared/layout";
import { Loaded } from "../shared/states";
import { type Description, forTokens, loadDescription, loadSwagger, type SwaggerUI } from "./swagger";
import words from "./words";

function Reference({ draw, description, all }: { draw: SwaggerUI; description: Description; all: boolean }) {
  const place = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const domNode = document.createElement("div");
    place.current?.append(domNode);
    draw({
      domNode,
      spec: all ? description : forTokens(description),
      docExpansion: all ? "none" : "list",
      defaultModelsExpandDepth: -1,
      // Otherwise it shows a badge from its makers' site.
      validatorUrl: null,
      requestInterceptor: (request: { headers: Record<string, string> }) => {
        request.headers["Accept-Language"] = i18next.language;
        return request;
      },
    });
    return () => domNode.remove();
  }, [draw, description, all]);
  return <div ref={place} className="api-reference" lang="en" />;
}

export default function ApiDocsPage() {
  const t = useWords(words);
  const [params, setParams] = useSearchParams();
  const all = params.get("routes") === "all";
  const parts = useQuery({
    queryKey: ["api-docs"],
    queryFn: () => Promise.all([loadSwagger(), loadDescription()]),
    staleTime: "static",
  });
  return (
    <Page
      title={t("docs")}
      subtitle={t("docs.hint")}
      crumbs={[{ label: t("account"), to: "/account" }]}
      actions={
        <>
          <SegmentedControl
            value={all ? "all" : "tokens"}
            onChange={(routes) => setParams({ routes }, { replace: true })}
            data={(["tokens", "all"] as const).map((value) => ({ value, label: t(`docs.${value}`) }))}
          />
          <Button
            component="a"
            href="/openapi.json"
            download
            variant="default"
            leftSection={<IconDownload size={16} />}
          >
            OpenAPI
          </Button>
        </>
      }
    >
      <Panel flush>
        <Loaded query={parts}>
          {([draw, description]) => <Reference draw={draw} description={description} all={all} />}
        </Loaded>
      </Panel>
    </Page>
  );
}
