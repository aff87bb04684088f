"""The headings that people write, in English, Chinese, German, French and Spanish.

Those of a chart are also known in Japanese, Russian, Italian, Dutch and Portuguese.
"""

from typing import NamedTuple

from assistant.formats.table.roles import Role

HEADINGS = {
    # What a row is called.
    Role.ID: (
        "id, identifier, key, tag, ref, symbol, node, node id, event id, event code, gate id, "
        "编号, 代号, 符号, 标识, 事件编号, 事件代号, 事件代码, 事件符号, 节点, 节点编号, kennung, "
        "knoten, identifiant, repère, identificador, nodo"
    ),
    Role.CODE: "code, 代码, 编码, código",
    Role.NUMBER: (
        "no, number, nr, #, event no, event number, item no, s/n, s no, sr no, sl no, wbs, "
        "outline, outline number, 序号, nummer, lfd nr, pos, n°, numéro"
    ),
    Role.LABEL: (
        "label, title, event label, 标签, 故障名称, 错误名称, 报警名称, 事件名称, 节点名称, "
        "bezeichnung, titel, libellé, intitulé, désignation, etiqueta, denominación"
    ),
    Role.NAME: (
        "name, event, event name, node name, gate name, basic event, 名称, 事件, ereignis, nom, "
        "événement, nombre, evento, suceso"
    ),
    Role.DESCRIPTION: (
        "description, event description, desc, text, meaning, details, explanation, 描述, "
        "事件描述, 说明, 含义, beschreibung, bedeutung, signification, descripción, significado"
    ),
    Role.FORMERLY: "formerly",
    Role.SYMPTOM_FORMERLY: "symptom formerly",
    Role.ALIASES: (
        "also called, aliases, alias, also known as, aka, other name, other words, synonym, "
        "别名, 又称, 俗称, 别称, auch genannt, aussi appelé, también llamado"
    ),
    Role.SYMPTOM_ALIASES: "symptom also called, symptom aliases, also reported as, 现象别名",
    Role.CAUSE_ALIASES: "cause also called, cause aliases, 原因别名",
    # A fault tree's logic.
    Role.TYPE: (
        "type, kind, gate, gate type, logic, logic gate, operator, node type, event type, 类型, "
        "逻辑门, 门, 门类型, 逻辑, 逻辑关系, 逻辑门类型, 事件类型, 节点类型, typ, gatter, "
        "gattertyp, verknüpfung, logik, porte, type de porte, porte logique, logique, opérateur, "
        "tipo, puerta, compuerta, tipo de puerta, puerta lógica, lógica"
    ),
    Role.MIN: "min, k, minimum, at least, threshold, votes, 最少, 阈值",
    Role.INPUTS: (
        "inputs, input, children, child, input events, input ids, child ids, child id, "
        "child events, child event, branch, 输入, 输入事件, 子事件, 子节点, 下级, 下级事件, "
        "eingänge, eingang, kinder, untergeordnet, entrée, enfant, entrada, hijo"
    ),
    Role.PARENT: (
        "parent, parents, parent id, parent gate, parent event, parent node, 父节点, 父事件, 父级, "
        "上级, 上级事件, 上级编号, 上级节点, 父节点编号, 父编号, übergeordnet, eltern, "
        "elternknoten, übergeordnetes ereignis, père, événement parent, padre, evento padre"
    ),
    Role.LEVEL: (
        "level, depth, indent, tier, lvl, outline level, 层级, 层次, 级别, ebene, "
        "stufe, niveau, nivel"
    ),
    # A chart's and an FMEA's.
    Role.SYMPTOM: (
        "indicación, affichage, "
        "symptom, complaint, condition, indication, observation, phenomenon, sign, what you see, "
        "what happens, if, if this happens, behaviour, behavior, indicator, led, led status, "
        "light, indicator light, "
        "display, 现象, 症状, 故障现象, 故障現象, 現象, 故障症状, 故障表现, 异常现象, 问题现象, "
        "fehlerbild, erscheinung, beobachtung, anzeige, symptôme, constat, síntoma"
    ),
    Role.FAULT: (
        "mensaje de error, message d'erreur, alarm message, fault message, notice, "
        "fault, failure, problem, trouble, issue, malfunction, error, alarm, defect, message, "
        "error message, fault description, problem description, 故障, 问题, 故障描述, 问题描述, "
        "故障内容, 报警内容, fehler, störung, fehlermeldung, meldung, fehlerbeschreibung, "
        "problème, panne, défaut, anomalie, incident, dysfonctionnement, erreur, problema, avería, "
        "falla, fallo, anomalía, defecto"
    ),
    Role.CODES: (
        "displayed as, "
        "codes, fault code, error code, alarm code, trouble code, event codes, dtc, flash code, "
        "blink code, error no, error number, alarm no, alarm number, fault no, fault number, "
        "故障代码, 故障码, 错误代码, 错误码, 报警代码, 报警号, fehlercode, störcode, fehlernummer, "
        "code erreur, code d'erreur, code défaut, código de error, código de falla, "
        "código de avería"
    ),
    Role.CAUSE: (
        "cause, root cause, reason, why, because, culprit, source of trouble, source of problem, "
        "diagnosis, failure cause, fault cause, 原因, 故障原因, "
        "原因分析, 产生原因, 失效原因, 起因, 失效起因, ursache, fehlerursache, störungsursache, "
        "grund, origine, raison, causa, causa raíz, motivo"
    ),
    Role.CAUSES: "causes",
    Role.MODE: (
        "failure mode, mode of failure, fault mode, failure type, fault type, 故障模式, 失效模式, "
        "故障类型, fehlerart, fehlermodus, ausfallart, fehlermöglichkeit, mode de défaillance, "
        "défaillance, modo de fallo, modo de falla"
    ),
    Role.EFFECT: (
        "effect, failure effect, local effect, end effect, system effect, "
        "failure effects next higher level, consequence, functional failure, 影响, 后果, 故障影响, "
        "失效影响, 失效后果, 局部影响, 最终影响, 高一层次影响, fehlerfolge, folge, auswirkung, "
        "fehlerauswirkung, effet, efecto, consecuencia"
    ),
    Role.ITEM: (
        "item, component, sub component, system, subsystem, assembly, subassembly, equipment, "
        "asset, element, focus element, module, device, machine, part name, process, process step, "
        "area, category, 部件, 组件, 零部件, 元件, 系统, 子系统, 设备, 项目, 部位, 故障部位, "
        "产品名称, 部件名称, 工序, bauteil, komponente, baugruppe, teilsystem, systemelement, "
        "prozessschritt, composant, système, sous-système, équipement, organe, componente, "
        "sistema, subsistema, elemento, equipo"
    ),
    Role.FUNCTION: "function, 功能, funktion, fonction, función",
    Role.CONTROLS: (
        "control, current control, design control, process control, prevention, detection method, "
        "detection control, prevention control, method of detection, safeguard, 现行控制, "
        "控制措施, 探测措施, 预防措施, 故障检测方法, entdeckungsmaßnahme, vermeidungsmaßnahme, "
        "moyen de détection, controles actuales, método de detección"
    ),
    Role.DETECTION: "detection, 探测, entdeckung, detección",
    Role.OCCURRENCE: (
        "occurrence, how often, how likely, how common, occ, occur, o, likeliness, frequency, "
        "freq, occurrence rating, occurrence ranking, 频度, 发生度, 发生频率, 频率, 频度数, "
        "auftreten, auftretenswahrscheinlichkeit, häufigkeit, fréquence, ocurrencia, frecuencia"
    ),
    Role.SHARE: "failure mode ratio, mode ratio, α, alpha, 故障模式频数比",
    # Figures.
    Role.PROBABILITY: (
        "probability, prob, prob of failure, failure prob, p, q, failure probability, "
        "probability of failure, likelihood, unavailability, 概率, 故障概率, 发生概率, 失效概率, "
        "可能性, wahrscheinlichkeit, ausfallwahrscheinlichkeit, probabilité, probabilidad"
    ),
    Role.RATE: (
        "rate, failure rate, lambda, λ, failure rate λ, 故障率, 失效率, 故障率λ, 失效率λ, "
        "ausfallrate, taux de défaillance, taux de panne, tasa de fallo, tasa de falla"
    ),
    Role.MTBF: "mtbf, mttf, 平均故障间隔时间, 平均无故障时间",
    Role.GRADE: "likelihood grade, probability grade, 可能性等级, 概率等级",
    Role.FUZZY: "fuzzy, 模糊概率",
    Role.VAGUE: "vague",
    Role.UNIT: "unit, units, 单位, einheit, unité, unidad",
    Role.CHECK_TIME: (
        "check time, time to check, checking time, check duration, inspection time, test time, "
        "检查时间, 检测时间, 排查时间, 检查用时, 检查耗时, 排故时间, prüfzeit, prüfdauer, "
        "temps de contrôle, durée de contrôle, temps de vérification, tiempo de comprobación, "
        "tiempo de inspección, tiempo de verificación"
    ),
    # How checks err, and what repairs take.
    Role.MISS: "miss, miss rate, miss probability, false negative rate, 漏检率, 漏报率",
    Role.FALSE_ALARM: (
        "false alarm, false alarm rate, false alarm probability, false positive, "
        "false positive rate, 虚警率, 误报率, fehlalarm, fehlalarmrate, fausse alarme, "
        "taux de fausse alarme, falsa alarma, tasa de falsa alarma"
    ),
    Role.CHECKABLE: "checkable",
    Role.READING_UNIT: "reading unit",
    Role.READING_MIN: "reading min, min reading",
    Role.READING_MAX: "reading max, max reading",
    Role.LIMITS: (
        "normal range, limit, range, tolerance, spec, specification, ok if, normal value, "
        "normal reading, limits, acceptable range, expected reading, expected value, ok range, "
        "specified value, 正常范围, 正常值, 标准值, sollwert, sollbereich, plage normale, "
        "valeur normale, rango normal, valor normal"
    ),
    Role.UNLISTED: "unlisted",
    Role.NOT_WHILE: "not while",
    Role.DETECTS: "detects",
    Role.CONTAINS: "contains",
    Role.REPAIR_TIME: (
        "repair time, time to repair, mean time to repair, repair duration, mttr, time to fix, "
        "fix time, replacement time, time to replace, 维修时间, 修理时间, 修复时间, 更换时间, "
        "平均修复时间, 平均维修时间, reparaturzeit, reparaturdauer, instandsetzungszeit, "
        "temps de réparation, durée de réparation, tiempo de reparación"
    ),
    Role.REPAIR_SUCCESS: "repair success, repair success rate, 修复成功率",
    Role.PART_COST: (
        "part cost, parts cost, part price, spare part cost, cost of part, 备件费用, 备件价格, "
        "ersatzteilkosten, coût de la pièce, coste del repuesto, costo del repuesto"
    ),
    # What the technician reads.
    Role.ACCESS: "access, 检修口盖, 口盖",
    Role.INSTRUCTIONS: (
        "instructions, instruction, how to check, procedure, check method, check, test, "
        "inspection, test or inspection, what to check, things to check, verification, "
        "what to look for, 检查方法, 检查说明, 检查步骤, 检查, 檢查, 检测方法, 排查方法, "
        "检查项目, 检查内容, 判断方法, prüfung, überprüfung, kontrolle, prüfanweisung, "
        "was zu prüfen ist, contrôle à effectuer, comprobación, verificación, inspección, prueba, "
        "revisión, qué revisar, qué comprobar"
    ),
    Role.WARNING: (
        "warning, warnings, caution, safety, hazard, precaution, 警告, 注意事项, 安全, 安全提示, "
        "warnung, warnhinweis, sicherheit, sicherheitshinweis, avertissement, sécurité, "
        "advertencia, seguridad, precaución"
    ),
    Role.TOOLS: "tools, tool, 工具, 所需工具, werkzeug, outil, outillage, herramienta",
    Role.REFERENCE: (
        "reference, references, refer to, manual, see, page, see page, 参考, 参考资料, referenz, "
        "verweis, seite, referencia, página"
    ),
    Role.REPAIR: (
        "action to take, action to be taken, further action, how to solve, how to correct, "
        "opération à réaliser, "
        "repair, remedy, remedies, corrective action, solution, fix, correction, resolution, cure, "
        "fixes, "
        "countermeasure, corrective measure, what to do, how to fix, what to try, do this, "
        "try this, treatment, 修理, 维修措施, 排除方法, 处理措施, 维修方法, 解决方法, 解决办法, "
        "解决方案, 处理方法, 对策, 對策, 處理方法, 處置, 解決方法, 修复方案, 修复方法, abhilfe, "
        "behebung, lösung, beseitigung, fehlerbehebung, reparatur, was tun, remède, réparation, "
        "que faire, action corrective, solución, remedio, reparación, qué hacer, "
        "acción correctiva"
    ),
    Role.PART: (
        "part, part number, part no, spare part, spare, replacement part, p/n, 零件, 件号, 零件号, "
        "备件, ersatzteil, teilenummer, pièce, pièce de rechange, repuesto, pieza, recambio"
    ),
    Role.ESTIMATED: "estimated, 估计值",
    Role.TREE_MISSION_TIME: (
        "mission time, 任务时间, missionszeit, temps de mission, durée de mission, tiempo de misión"
    ),
    Role.TREE_DEFAULT_CHECK_TIME: "default check time",
    Role.TREE_VERIFY_TIME: "verify time",
    Role.TREE_LABOUR_RATE: "labour rate, labor rate",
    Role.TREE_DEFAULT_MISS: "default miss",
    Role.TREE_DEFAULT_FALSE_ALARM: "default false alarm",
    Role.TREE_DEFAULT_REPAIR_TIME: "default repair time",
    Role.TREE_DEFAULT_REPAIR_SUCCESS: "default repair success",
    Role.TREE_LABEL: "tree label",
    Role.TREE_DESCRIPTION: "tree description",
    Role.TREE_SOURCE: "tree source",
    Role.TREE_STRATEGY: "tree strategy",
    Role.TREE_ESTIMATED: "tree estimated",
    Role.TREE_CHART: "tree chart",
    Role.TREE_UNLISTED: "tree unlisted",
    # A work order's.
    Role.DATE: "date, day, 日期, datum, fecha",
    Role.COUNT: "count, occurrences, cases, 次数, anzahl, veces",
    # Known, so that they are not taken for something else.
    Role.UNUSED: (
        "severity, sev, s, d, det, rpn, class, criticality, risk, priority, status, owner, note, "
        "comment, remark, downtime, cost, repair rate, action taken, actions taken, 严重度, "
        "探测度, 风险顺序数, 备注, rpz, bemerkung, hinweis, gravité, criticité, ipr, remarque, "
        "severidad, gravedad, npr, observaciones"
    ),
}

_IN_MORE_LANGUAGES = {
    Role.SYMPTOM: (
        "症状, 状態, こんなとき, 状況, признак, симптом, признаки неисправности, проявление, "
        "внешнее проявление, sintomo, sintomi, symptoom, symptomen, verschijnsel, klacht, sintoma"
    ),
    Role.FAULT: (
        "問題, 不具合, トラブル, 異常, 異常内容, エラー内容, エラーメッセージ, неисправность, "
        "проблема, ошибка, неполадка, наименование неисправности, описание неисправности, "
        "problemi, guasto, guasti, inconveniente, inconvenienti, anomalia, difetto, errore, "
        "allarme, probleem, storing, fout, foutmelding, falha, avaria, defeito, erro"
    ),
    Role.CODES: (
        "エラーコード, エラー番号, アラームコード, 故障コード, код ошибки, код неисправности, "
        "codice errore, codice di errore, foutcode, storingscode, código de erro, código do erro"
    ),
    Role.CODE: "コード, код, codice",
    Role.LABEL: "エラー名, アラーム名, наименование, название",
    Role.DESCRIPTION: (
        "内容, 説明, 意味, описание, значение, descrizione, significato, omschrijving, "
        "beschrijving, betekenis, descrição"
    ),
    Role.CAUSE: "考えられる原因, 推定原因, 要因, причина, причины, oorzaak, oorzaken",
    Role.INSTRUCTIONS: (
        "確認, 確認事項, 確認方法, 点検, 点検項目, проверка, что проверить, controllo, controlli, "
        "verifica, verifiche, controle, verificação"
    ),
    Role.REPAIR: (
        "対策, 対処, 対処方法, 対処法, 処置, 処置方法, 対応, 解決策, решение, устранение, "
        "способ устранения, способы устранения, метод устранения, методы устранения, действия, "
        "действие, что делать, rimedio, rimedi, soluzione, soluzioni, intervento, cosa fare, "
        "azione correttiva, oplossing, maatregel, remedie, actie, solução, soluções, "
        "ação corretiva, correção, o que fazer"
    ),
}
HEADINGS |= {role: f"{HEADINGS[role]}, {more}" for role, more in _IN_MORE_LANGUAGES.items()}

# These could mean something else, so they give way to one of those above.
LOOSE_HEADINGS = {
    Role.CAUSE: "mechanism, failure mechanism",
    Role.GRADE: "grade, 等级",
    Role.CHECK_TIME: (
        "time, est time, estimated time, duration, 时间, 耗时, 用时, zeit, dauer, durée, temps, "
        "tiempo, duración"
    ),
    Role.REPAIR: (
        "action, measure, recommendation, mitigation, advice, troubleshooting, workaround, "
        "next step, response, recovery, task, 措施, 处理, 建议措施, 改进措施, maßnahme, "
        "erste schritte, vorgehen, intervention, dépannage, acción, medida"
    ),
}

# These often stand over other things, so they count only over a cell that names an image file.
PICTURE_HEADINGS = (
    "picture, image, photo, figure, illustration, picture file, image file, 图片, 照片, bild, "
    "foto, abbildung, imagen, figura"
)

# Words that leave a heading's meaning as it is. They and the patterns below have no accents.
FILLERS = (
    r"\b(?:(?:potential|possible|probable|posible|potentielle|potentiel|potenzielle|mogliche"
    r"|wahrscheinliche|empfohlene|eventuelle|recommandee|recomendada)[rs]?|potencial(?:es)?|likely"
    r"|most|common|typical|suggested|recommended|required|needed|observed|the|of (?:the )?failure"
    r"|your|possibil[ei]|probabil[ei]|mogelijke|waarschijnlijke|possive(?:l|is)|provave(?:l|is)"
    r"|(?:возможн|вероятн|рекомендуем)(?:ая|ые|ый|ое)"
    r"|constatee?s?|observee?s?|observad[ao]s?|detectad[ao]s?|beobachtete[rs]?)"
    r"\b|(?:可能|潜在|主要|常见)的?(?!性)"
)


class Keyword(NamedTuple):
    role: Role
    pattern: str
    loose: bool = False


# A heading that is not listed has the role of the first pattern that it holds.
KEYWORDS = (
    Keyword(
        Role.REPAIR_TIME,
        r"^(?:(?:est|estimated|mean|average|avg|expected|standard|active|mittlere|geschatzte)\.? "
        r"|预计|平均|标准)+(?:repair time|time to repair|mttr|reparatur(?:zeit|dauer)"
        r"|(?:维修|修理|修复)时间)$"
        r"|^(?:temps|duree|tiempo) (?:moyen(?:ne)?|medio|estimee?|estimado) de repara[ct]ion$",
    ),
    Keyword(
        Role.UNUSED,
        r"\b(?:owner|responsib|status|rpn\b|sever|cost|priorit|risk|taken|revised|result|after\b"
        r"|new\b|residual|target|criteri|class|who\b|by\b|detect\w* (?:rat|rank|scor)|ratio\b)"
        r"|(?:repair|fix|mainten|reparat|replace|down|lead).*(?:time|zeit|dauer|duration|rate)"
        r"|(?:time|temps|duree|tiempo).*(?:repa|fix|replace)|(?:维修|修理|修复|更换).*时|责任|严重"
        r"|严酷",
    ),
    Keyword(Role.DATE, r"\bdate\b|datum|fecha|日期"),
    Keyword(Role.OCCURRENCE, r"occurr?[ae]nc|ocurrenc|auftret|频度|发生度"),
    Keyword(Role.PROBABILITY, r"probabili|likelihood|wahrscheinlichkeit|概率"),
    Keyword(
        Role.CODES,
        r"(?:fault|error|alarm|trouble|diagnostic|fehler).?codes?\b|(?:故障|错误|报警)代?码",
    ),
    Keyword(Role.PARENT, r"\bparent"),
    Keyword(Role.ID, r"\bid\b", loose=True),
    Keyword(Role.UNUSED, r"\b(?:code|rating|rank|score|number|no|time|level$)\b|时间|等级"),
    Keyword(
        Role.CONTROLS,
        r"controls\b|(?:current|existing|design|process) control|detect|prevent|现行|探测",
    ),
    Keyword(Role.EFFECT, r"\beffects?\b|consequen|\beffets?\b|efecto|folge|auswirkung|影响|后果"),
    Keyword(
        Role.MODE,
        r"failure.?mode|modes? (?:of|de) (?:fail|defaill|fall)|modos? de fall|(?:故障|失效)模式"
        r"|(?:kind|type|nature) of (?:breakdown|failure|fault|defect)",
    ),
    Keyword(
        Role.CAUSE,
        r"\bcaus[ae]s?\b|\bbecause\b|(?:possible|probable|likely) source|reason|ursache|原因|起因"
        r"|oorza|причин",
    ),
    Keyword(Role.SYMPTOM, r"symptom|sintoma|complaint|\bdisplay\b|现象|症状"),
    Keyword(
        Role.REPAIR,
        r"remed|soluti|soluci|correcti|\bfix|\brepair|resol[uv]|abhilfe|behebung|losung"
        r"|排除|解决|对策|修复|oplossing|rimedi|soluzion|soluc|устранен|対処|対策",
    ),
    Keyword(Role.WARNING, r"safety|warning|caution|安全|注意"),
    Keyword(Role.TOOLS, r"\btools?\b|工具"),
    Keyword(
        Role.INSTRUCTIONS, r"\bcheck|\binspect|\btests?\b|verif|diagnos|prufung|comprob|检查|排查"
    ),
    Keyword(
        Role.REPAIR, r"\bactions?\b|mitigat|troubleshoot|massnahme|\baccion|措施|处理", loose=True
    ),
    Keyword(
        Role.FAULT,
        r"problem|trouble|\bfaults?\b|\bfailures?\b|\bissues?\b|\berrors?\b|storung|故障"
        r"|\bdefauts?\b|\bpannes?\b|malfunction",
    ),
    Keyword(Role.ITEM, r"\bitem|component|system|assembly|equipment|process|部件|系统|设备"),
    Keyword(Role.FUNCTION, r"function|功能"),
    Keyword(Role.DESCRIPTION, r"descri"),
)
