import "../testing/testing.css";

import { Button, FileButton, Group, Stack, Table, Tabs, Text } from "@mantine/core";
import { IconDownload, IconFileSpreadsheet } from "@tabler/icons-react";
import { useMutation, useQuery } from "@tanstack/react-query";
import type { DragEvent } from "react";
import { useNavigate } from "react-router";

import { api, call } from "../api/client";
import { useLanguage, useWords } from "../i18n";
import { useAction } from "../shared/actions";
import { useDates } from "../shared/dates";
import { Page, Panel } from "../shared/layout";
import { useAddressState } from "../shared/ListPage";
import { PagedList } from "../shared/PagedList";
import { useHasRole } from "../shared/session";
import { Empty, Loaded } from "../shared/states";
import { Problems, upload } from "../testing/importing/parts";
import { ImportState, ProcedureSelect } from "./parts";
import { type Register, REGISTERS } from "./registers";
import words from "./words";

interface Wanted {
  register: Register;
  procedure: string | null;
}

function Templates({ register, procedure }: Wanted) {
  const t = useWords(words);
  const save = useAction(async (format: "xlsx" | "csv") => {
    const params = { path: { register }, query: { procedure, format } };
    const file = await call(api.GET("/api/v1/registers/{register}/template", { params, parseAs: "blob" }));
    const link = document.createElement("a");
    link.href = URL.createObjectURL(file);
    link.download = `${t(`register.${register}`)}.${format}`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
  return (["xlsx", "csv"] as const).map((format) => (
    <Button
      key={format}
      variant="default"
      leftSection={<IconDownload size={16} />}
      disabled={register === "past_tests" && !procedure}
      onClick={() => save.mutate(format)}
    >
      {t("template", { format: format.toUpperCase() })}
    </Button>
  ));
}

function Columns({ register, procedure }: Wanted) {
  const t = useWords(words);
  const params = { path: { register }, query: { procedure } };
  const query = useQuery({
    queryKey: ["register-columns", params, useLanguage()],
    queryFn: () => call(api.GET("/api/v1/registers/{register}/columns", { params })),
  });
  return (
    <Loaded query={query}>
      {(columns) => (
        <Table.ScrollContainer minWidth={0} maxHeight={340} type="native" tabIndex={0}>
          <Table verticalSpacing={3} withTableBorder aria-label={t("columns")}>
            <Table.Tbody>
              {columns.map(({ name, label, required, hint, units }) => (
                <Table.Tr key={name}>
                  <Table.Td w="38%" fw={required ? 600 : undefined}>
                    {label}
                    {required && ` · ${t("needed")}`}
                  </Table.Td>
                  <Table.Td c="dimmed" fz="xs">
                    {hint || units.map((unit) => unit.label).join(", ")}
                  </Table.Td>
                </Table.Tr>
              ))}
            </Table.Tbody>
          </Table>
        </Table.ScrollContainer>
      )}
    </Loaded>
  );
}

function Chooser({ register, procedure }: Wanted) {
  const t = useWords(words);
  const navigate = useNavigate();
  const send = useMutation({
    mutationFn: (file: File) =>
      call(api.POST("/api/v1/register-imports", upload(file, { register, choices: { procedure } }))),
    onSuccess: ({ summary }) => navigate(`/import/${summary.id}`),
  });
  const take = (file?: File | null) => file && send.mutate(file);

  function drop(event: DragEvent) {
    event.preventDefault();
    if (event.type === "drop") take(event.dataTransfer.files[0]);
  }

  return (
    <Stack gap="xs" flex="1 1 20rem" onDragOver={drop} onDrop={drop}>
      <div className="drop-zone">
        <Empty icon={IconFileSpreadsheet} title={t("drop")} hint={t("drop.hint")}>
          <FileButton key={send.submittedAt} onChange={take} inputProps={{ "aria-label": t("file") }}>
            {(props) => (
              <Button {...props} loading={send.isPending}>
                {t("choose")}
              </Button>
            )}
          </FileButton>
        </Empty>
      </div>
      <Problems texts={[]} error={send.error} />
    </Stack>
  );
}

export default function ImportsPage() {
  const t = useWords(words);
  const dates = useDates();
  const hasRole = useHasRole();
  const [address, update] = useAddressState();
  const offered = (Object.keys(REGISTERS) as Register[]).filter((name) => hasRole(...REGISTERS[name].roles));
  const register = offered.find((name) => name === address.get("register")) ?? offered[0] ?? "instruments";
  const wanted = { register, procedure: register === "past_tests" ? address.get("procedure") : null };
  return (
    <Page title={t("title")} subtitle={t("subtitle")}>
      <Tabs value={register} onChange={(next) => update({ register: next })}>
        <Tabs.List mb="md">
          {offered.map((name, index) => (
            <Tabs.Tab key={name} value={name}>
              {index + 1}. {t(`register.${name}`)}
            </Tabs.Tab>
          ))}
        </Tabs.List>
        <Tabs.Panel value={register}>
          <Panel>
            <Group align="flex-start" gap="lg">
              <Stack gap="sm" flex="2 1 28rem" miw={0}>
                <Text>{t(`about.${register}`)}</Text>
                <Group gap="xs" align="flex-end">
                  {register === "past_tests" && (
                    <ProcedureSelect value={wanted.procedure} onChange={(procedure) => update({ procedure })} />
                  )}
                  <Templates {...wanted} />
                </Group>
                <Columns {...wanted} />
              </Stack>
              <Chooser key={register} {...wanted} />
            </Group>
          </Panel>
        </Tabs.Panel>
      </Tabs>
      <Panel flush title={t("files")}>
        <PagedList
          queryKey={["register-imports"]}
          load={(cursor) => call(api.GET("/api/v1/register-imports", { params: { query: { cursor } } }))}
          refetchInterval={5000}
          link={({ id }) => `/import/${id}`}
          empty={<Empty compact title={t("files.none")} />}
          columns={[
            { label: t("file"), render: ({ name }) => name },
            { label: t("register"), render: (one) => t(`register.${one.register}`) },
            { label: t("state"), render: ({ state }) => <ImportState state={state} /> },
            { label: t("stored"), numeric: true, render: (one) => (one.state === "imported" ? one.new_items : "—") },
            { label: t("by"), secondary: true, render: ({ by }) => by.label },
            { label: t("when"), nowrap: true, render: (one) => dates.date(one.created_at) },
          ]}
        />
      </Panel>
    </Page>
  );
}
