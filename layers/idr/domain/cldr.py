"""Facts about language tags from Unicode CLDR 48, in lower case.

They cover the languages that have a two-letter code, and a few more that browsers send.
"""

# Each language with its likely script, unless that is Latin, and its likely region.
_LIKELY = """
aa-et ab-cyrl-ge ae-avst-ir af-za ak-gh am-ethi-et an-es ar-arab-eg as-beng-in av-cyrl-ru ay-bo
az-az ba-cyrl-ru be-cyrl-by bg-cyrl-bg bho-deva-in bi-vu bm-ml bn-beng-bd bo-tibt-cn br-fr bs-ba
ca-es ce-cyrl-ru ch-gu ckb-arab-iq co-fr cr-cans-ca cs-cz cu-cyrl-ru cv-cyrl-ru cy-gb da-dk de-de
dv-thaa-mv dz-tibt-bt ee-gh el-grek-gr en-us es-es et-ee eu-es fa-arab-ir ff-sn fi-fi fil-ph fj-fj
fo-fo fr-fr fy-nl ga-ie gd-gb gl-es gn-py gsw-ch gu-gujr-in gv-im ha-ng he-hebr-il hi-deva-in ho-pg
hr-hr ht-ht hu-hu hy-armn-am hz-na id-id ie-ee ig-ng ii-yiii-cn ik-us is-is it-it iu-cans-ca
ja-jpan-jp jv-id ka-geor-ge kg-cd ki-ke kj-na kk-cyrl-kz kl-gl km-khmr-kh kn-knda-in ko-kore-kr
kok-deva-in kr-ng ks-arab-in ku-tr kv-cyrl-ru kw-gb ky-cyrl-kg la-va lb-lu lg-ug li-nl ln-cd
lo-laoo-la lt-lt lu-cd lv-lv mg-mg mh-mh mi-nz mk-cyrl-mk ml-mlym-in mn-cyrl-mn mr-deva-in ms-my
mt-mt my-mymr-mm na-nr nd-zw ne-deva-np ng-na nl-nl nn-no no-no nr-za nv-us ny-mw oc-fr oj-cans-ca
om-et or-orya-in os-cyrl-ge pa-guru-in pi-gb pl-pl ps-arab-af pt-br qu-pe rm-ch rn-bi ro-ro
ru-cyrl-ru rw-rw sa-deva-in sc-it sd-arab-pk se-no sg-cf si-sinh-lk sk-sk sl-si sm-ws sn-zw so-so
sq-al sr-cyrl-rs ss-za st-za su-id sv-se sw-tz ta-taml-in te-telu-in tg-cyrl-tj th-thai-th
ti-ethi-et tk-tm tn-za to-to tr-tr ts-za tt-cyrl-ru ty-pf ug-arab-cn uk-cyrl-ua ur-arab-pk uz-uz
ve-za vi-vn wa-be wo-sn xh-za yi-hebr-ua yo-ng yue-hant-hk za-cn zh-hans-cn zu-za
"""
# Where a language is likely to be written in another script.
_ELSEWHERE = """
az-arab-iq az-arab-ir az-cyrl-ru ha-arab-cm ha-arab-sd kk-arab-af kk-arab-cn kk-arab-ir kk-arab-mn
ku-cyrl-am ku-cyrl-az ku-cyrl-ge ku-arab-iq ku-arab-ir ku-arab-lb ku-cyrl-tm ky-arab-cn ky-latn-tr
mn-mong-cn ms-arab-cc pa-arab-pk pi-deva-in pi-sinh-lk pi-mymr-mm pi-thai-th sd-deva-in sr-latn-me
sr-latn-ro sr-latn-tr tg-arab-pk ug-cyrl-kz ug-cyrl-mn uz-arab-af uz-cyrl-cn yue-hans-cn zh-hant-au
zh-hant-bn zh-hant-gb zh-hant-gf zh-hant-hk zh-hant-id zh-hant-mo zh-hant-pa zh-hant-pf zh-hant-ph
zh-hant-sr zh-hant-th zh-hant-tw zh-hant-us zh-hant-vn
"""
# Retired codes, and the main member of a macrolanguage, each before the code that stands for it.
_ALIASES = """
als:sq arb:ar ayr:ay azj:az bh:bho cmn:zh ekk:et gaz:om gug:gn ike:iu in:id iw:he ji:yi jw:jv
khk:mn kmr:ku lvs:lv mo:ro nb:no npi:ne ory:or pbu:ps pes:fa plt:mg prs:fa-af quz:qu sh:sr-latn
cnr:sr-me swc:sw-cd swh:sw tl:fil tw:ak uzn:uz ydd:yi zsm:ms zh-cmn:zh zh-yue:yue no-bok:no
no-nyn:nn
"""
_LATIN_AMERICA = """
ag ai ar aw bb bl bo bq br bs bv bz cl co cr cu cw dm do ec fk gd gf gp gs gt gy hn ht jm kn ky lc
mf mq ms mx ni pa pe pr py sr sv sx tc tt uy vc ve vg vi
"""

LIKELY = {
    language: (script[0] if script else "latn", region)
    for language, *script, region in (tag.split("-") for tag in _LIKELY.split())
}
SCRIPTS = {
    (language, region): script
    for language, script, region in (tag.split("-") for tag in _ELSEWHERE.split())
}
ALIASES = dict(pair.split(":") for pair in _ALIASES.split())
LATIN_AMERICA = frozenset(_LATIN_AMERICA.split())

_AMERICAS = LATIN_AMERICA | {"419", "bm", "ca", "gl", "pm", "us"}
# Regions whose form of a language is nearer to one another's than to the rest.
CLUSTERS = {
    "ar": frozenset({"dz", "eh", "ly", "ma", "mr", "tn"}),
    "en": frozenset({"as", "ca", "gu", "mh", "mp", "ph", "pr", "um", "us", "vi"}),
    "es": _AMERICAS,
    "pt": _AMERICAS,
    "zh": frozenset({"hk", "mo"}),
}
# Beside the likely ones, the regions that best represent the inside or outside of a cluster.
PARADIGMS = frozenset({("en", "gb"), ("es", "419"), ("pt", "pt"), ("zh", "tw")})
# What the readers of a language also read, when there is nothing in their own.
ALSO_READ = {"gsw": "de", "nn": "no", "no": "nn", "yue": "zh"}
